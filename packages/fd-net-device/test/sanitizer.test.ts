import { execFileSync, spawnSync } from "node:child_process";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { requireSystem } from "../../../tools/system-tools.js";
import { sandbox } from "../../cli/test/command.js";
import { requireNamespaces } from "./requirements.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

test("the native code passes its tests under AddressSanitizer", { timeout: 400_000 }, (context) => {
  requireNamespaces(context);
  const runtime = execFileSync("cc", ["-print-file-name=libasan.so"], { encoding: "utf8" }).trim();
  requireSystem(context, isAbsolute(runtime), "needs GCC's libasan");
  const { cwd: folder } = sandbox();
  execFileSync(process.execPath, [
    pathOf("../native/build.mjs"),
    folder,
    "-g",
    "-fsanitize=address,undefined",
    "-fno-sanitize-recover=all",
  ]);
  // Node is not built with it, so its runtime is preloaded, and Node's own leaks at exit are ignored.
  const env = {
    ...process.env,
    PACKETLOOM_NATIVE_DIR: folder,
    LD_PRELOAD: runtime,
    ASAN_OPTIONS: "detect_leaks=0",
  };
  const options = { cwd: pathOf("../../.."), env, encoding: "utf8" };
  const suite = spawnSync(
    process.execPath,
    ["node_modules/vitest/vitest.mjs", "run", "fd-net-device/test/device", "fd-net-device/test/helpers"],
    options,
  );
  expect(suite.status, suite.stdout + suite.stderr).toBe(0);
  for (const via of ["tap", "emu"]) {
    const output = execFileSync(
      process.execPath,
      ["--import", "tsx", pathOf("experiments.ts"), "lifecycle", via],
      options,
    );
    expect(output).toContain("its interface was deleted");
  }
  const offloads = ["--import", "tsx", pathOf("host-experiments.ts"), "offloads", "emu", "0"];
  expect(JSON.parse(execFileSync(process.execPath, offloads, options))).toMatchObject({ isEqual: true });
});
