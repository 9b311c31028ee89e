import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const BIN = fileURLToPath(new URL("../bin/packetloom.js", import.meta.url));

/** A folder with the given files, in which the built command runs. */
export function sandbox(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "packetloom-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return {
    cwd,
    run: (...args) =>
      spawnSync(process.execPath, [BIN, ...args], {
        cwd,
        encoding: "utf8",
        timeout: 100_000,
        maxBuffer: 2 ** 28,
      }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    list: (name = "") => readdirSync(join(cwd, name)).sort(),
    start(command, args) {
      const child = spawn(command, args, { cwd });
      onTestFinished(() => child.kill("SIGKILL"));
      const output = { stdout: "", stderr: "" };
      for (const name of ["stdout", "stderr"]) {
        child[name].on("data", (data) => {
          output[name] += data;
        });
      }
      return { child, output, status: once(child, "close").then(([status]) => status) };
    },
  };
}
