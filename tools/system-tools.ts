import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The built `packetloom` command, as a script for Node. */
export const PACKETLOOM: string = fileURLToPath(
  new URL("../packages/cli/bin/packetloom.js", import.meta.url),
);

/** Whether a command can be run, and succeeds. */
export function succeeds(command: string, args: readonly string[], input = ""): boolean {
  return spawnSync(command, args, { input, stdio: ["pipe", "ignore", "ignore"] }).status === 0;
}

/** For a test that needs something from the system: skips it with `advice` if that is missing, but fails in CI. */
export function requireSystem(
  context: { skip(note?: string): unknown },
  isPresent: boolean,
  advice: string,
): void {
  if (isPresent) return;
  if (process.env.PACKETLOOM_NO_SKIPS) throw new Error(advice);
  context.skip(advice);
}
