import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { nativeFile } from "../native.js";

const EXIT_FORBIDDEN = 77;

/** A part of the sandbox program could not do its job. */
export class HelperError extends Error {
  /** Whether the system did not allow it. */
  readonly isForbidden: boolean;

  constructor(message: string, isForbidden: boolean) {
    super(message);
    this.isForbidden = isForbidden;
  }
}

/** A part of the sandbox program that is at work. It ends when its control socket is closed. */
export interface HelperProcess {
  readonly child: ChildProcess;
  readonly ended: Promise<unknown>;
}

/**
 * Starts one in a session of its own, where no terminal's signal reaches it, and waits until it is ready.
 * @param control Its descriptor 3.
 */
export async function startHelper(
  args: readonly string[],
  control: number | "pipe",
  input = "",
): Promise<HelperProcess> {
  const child = spawn(nativeFile("sandbox"), args, {
    stdio: ["pipe", "ignore", "pipe", control],
    detached: true,
    cwd: "/",
  });
  await once(child, "spawn");
  const ended = once(child, "exit");
  for (const stream of child.stdio) stream?.on("error", () => {});
  child.stdin?.end(input);
  // It closes its standard error without a word once it is ready.
  const complaint = (await text(child.stderr as NodeJS.ReadableStream)).trim();
  if (complaint === "") return { child, ended };
  const [status] = await ended;
  child.stdio[3]?.destroy();
  throw new HelperError(complaint, status === EXIT_FORBIDDEN);
}
