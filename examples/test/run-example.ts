import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

/** Runs an example against the built packages, and returns what it prints. */
export async function runExample(name, ...args) {
  const cwd = fileURLToPath(new URL("..", import.meta.url));
  return (await promisify(execFile)(process.execPath, ["--import", "tsx", `${name}.ts`, ...args], { cwd }))
    .stdout;
}
