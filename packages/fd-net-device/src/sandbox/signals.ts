import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import type { Duplex } from "node:stream";
import { nativeFile } from "../native.js";

const PASSED_ON = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2", "SIGALRM"] as const;

/**
 * Starts a child in this process's group, and until that exits makes this process stand in for it: a signal that is sent
 * to us alone is passed on. One that a terminal sends to the whole group is not, so that the child gets each once.
 */
export async function standInFor(
  start: () => ChildProcess,
): Promise<[status: number | null, signal: ChildProcess["signalCode"]]> {
  // Node does not tell who sent a signal, but another member of the group can tell whether it had it too.
  const witness = spawn(nativeFile("sandbox"), ["witness"], {
    stdio: ["ignore", "ignore", "ignore", "pipe"],
  });
  await once(witness, "spawn");
  const line = (witness.stdio[3] as Duplex).on("error", () => {});
  await Promise.race([once(line, "data"), once(witness, "exit")]);
  const asked: NodeJS.Signals[] = [];
  const ask = (signal: NodeJS.Signals): void => {
    asked.push(signal);
    line.write(Uint8Array.of(constants.signals[signal]));
  };
  try {
    for (const signal of PASSED_ON) process.on(signal, ask);
    const child = start();
    line.on("data", (answers: Buffer) => {
      for (const hadItToo of answers) {
        const signal = asked.shift();
        if (!hadItToo) child.kill(signal);
      }
    });
    return (await once(child, "exit")) as [number | null, NodeJS.Signals | null];
  } finally {
    for (const signal of PASSED_ON) process.off(signal, ask);
    line.destroy();
  }
}
