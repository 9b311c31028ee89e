import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { afterAll, beforeEach, onTestFinished } from "vitest";
import { requireSystem, succeeds } from "../../../tools/system-tools.js";
import { requireLinux } from "../../fd-net-device/test/requirements.js";
import { BIN, sandbox } from "./command.js";

const IS_ROOT = process.getuid?.() === 0;
/** Who runs the command: the user of the tests or, for root, a user who owns nothing. */
export const USER = IS_ROOT ? 60001 : process.getuid?.();
const AS_USER = IS_ROOT ? ["setpriv", `--reuid=${USER}`, `--regid=${USER}`, "--clear-groups"] : ["env"];
const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const asUser = (...command) => succeeds(AS_USER[0], [...AS_USER.slice(1), ...command]);

let copy: string | undefined;
let command: string[] | undefined;

/** Node and the command, copied if they lie where that user cannot read them. */
function reachableCommand() {
  if (asUser(process.execPath, BIN, "--version")) return [process.execPath, BIN];
  copy = mkdtempSync(join(tmpdir(), "packetloom-"));
  cpSync(process.execPath, join(copy, "node"));
  const isNeeded = (path) => !/\.git$|\.turbo$|\.pnpm\/(?!commander|piscina|jstat|seedrandom)/.test(path);
  cpSync(ROOT, join(copy, "project"), { recursive: true, verbatimSymlinks: true, filter: isNeeded });
  succeeds("chmod", ["-R", "a+rX", copy]);
  return [join(copy, "node"), join(copy, "project", BIN.slice(ROOT.length))];
}

/** Call it at the top of a file whose tests use {@link execIn}. */
export function useUnprivilegedExec() {
  beforeEach((context) => {
    requireLinux(context);
    const tools = succeeds("sh", [
      "-c",
      "for tool in ping iperf3 curl python3; do command -v $tool || exit 1; done",
    ]);
    requireSystem(context, tools, "needs: apt-get install iputils-ping iperf3 curl python3");
    requireSystem(context, asUser("unshare", "-Urn", "true"), "needs user namespaces");
    command ??= reachableCommand();
  });
  afterAll(() => copy && rmSync(copy, { recursive: true }));
}

export async function until(isDone) {
  for (let tries = 0; tries < 1500 && !isDone(); tries++) await sleep(20);
}

/** A folder in which `packetloom exec` runs without privilege. */
export function execIn(files = {}) {
  const box = sandbox(files);
  chmodSync(box.cwd, 0o777);
  const mark = `TEST_FOLDER=${box.cwd}`;
  const start = (args, { inner = [], outer = [], ...options } = {}) => {
    const [program, ...words] = [...outer, ...AS_USER, ...inner, ...command, "exec", ...args];
    const env = { ...process.env, TEST_FOLDER: box.cwd, NODE: command[0], HOME: box.cwd, ...options.env };
    const child = spawn(program, words, { cwd: box.cwd, ...options, env });
    onTestFinished(() => child.kill("SIGKILL"));
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"])
      child[name].on("data", (data) => {
        output[name] += data;
      });
    return {
      child,
      output,
      ended: once(child, "close").then(([status, signal]) => ({ status, signal, ...output })),
    };
  };
  const isOurs = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, "utf8").split("\0").includes(mark);
    } catch {
      return false;
    }
  };
  return {
    ...box,
    start,
    exec: (...args) => start(args).ended,
    result: () => JSON.parse(box.read("r.json")),
    /** The processes that it has started, and that still live. */
    survivors: () => readdirSync("/proc").filter((name) => /^\d+$/.test(name) && isOurs(name)),
  };
}
