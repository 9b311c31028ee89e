import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { BIN, sandbox } from "./command.js";

const SCENARIO =
  "stop: 1s\nnodes: [a, b]\nlinks: [{ between: [a, b], rate: 8Mbps, delay: 1ms }]\nflows: [{ type: udp, from: a, to: b, rate: 1Mbps }]";

/** Several clusters need an accounting database, so these stand in for Slurm's commands, and answer as their manuals say. */
function withStandIns(answers) {
  const commands = { scontrol: "echo 'MaxArraySize = 9'", scancel: "", ...answers };
  const scripts = Object.entries(commands).map(([name, body]) => [
    name,
    `#!/bin/sh\necho "${name} $*" >>calls\n${body}\n`,
  ]);
  const box = sandbox({ "s.yaml": SCENARIO, calls: "", ...Object.fromEntries(scripts) });
  for (const [name] of scripts) chmodSync(join(box.cwd, name), 0o755);
  const sweep = (...flags) =>
    box.start("env", [
      `PATH=${box.cwd}:${process.env.PATH}`,
      process.execPath,
      BIN,
      "sweep",
      "s.yaml",
      "--slurm",
      "--out",
      "out",
      ...flags,
    ]);
  return { ...box, sweep };
}

test("a job is polled and cancelled on its own cluster, also by a resumed sweep", async () => {
  const { sweep, read, cwd } = withStandIns({
    sbatch: "echo '42;far'",
    squeue: "echo 'CLUSTER: far'; echo '42_0 RUNNING'",
  });
  const first = sweep("--sbatch=--clusters=near,far");
  await vi.waitUntil(() => existsSync(join(cwd, "out/slurm/job-id")), { timeout: 60_000 });
  first.child.kill("SIGHUP");
  await first.status;
  const polls = () => read("calls").match(/^squeue/gm)?.length ?? 0;
  const before = polls();
  const second = sweep();
  await vi.waitUntil(() => polls() > before, { timeout: 60_000 });
  second.child.kill("SIGINT");
  expect(await second.status).toBe(1);
  const calls = read("calls").trim().split("\n");
  expect(calls.slice(0, 2)).toEqual([
    "scontrol --clusters=near show config",
    "scontrol --clusters=far show config",
  ]);
  expect(calls.filter((call) => /^(squeue|scancel)/.test(call) && !call.includes("--clusters=far"))).toEqual(
    [],
  );
  expect(calls.filter((call) => /^(sbatch|scancel)/.test(call))).toEqual([
    expect.stringMatching(/^sbatch/),
    "scancel --clusters=far 42",
  ]);
});

test.each([
  [[], "1 of 1 runs finished"],
  [["--file-delay", "0s"], "0 of 1 runs finished"],
])("a result that shows only after the job has ended, with %j: %s", async (flags, said) => {
  const { sweep, read } = withStandIns({
    // The task runs at once, and its file is held back until some time after squeue has stopped listing it.
    sbatch:
      'for script; do :; done; SLURM_ARRAY_TASK_ID=0 sh "$script" && mkdir late && mv out/runs/* late && echo 7',
    squeue:
      "[ -e ended ] || { touch ended; (sleep 3; mv late/* out/runs; echo shown >>calls) >/dev/null 2>&1 & }; echo 'CLUSTER: near'",
  });
  const { output, status } = sweep(...flags);
  await status;
  expect(output.stdout).toContain(said);
  await vi.waitUntil(() => read("calls").includes("shown"), { timeout: 60_000 });
});
