import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { beforeEach, expect, test } from "vitest";
import { requireSystem, succeeds } from "../../../tools/system-tools.js";
import { BIN, sandbox } from "./command.js";

const WITH_SLURM = fileURLToPath(new URL("../../../tools/with-slurm.sh", import.meta.url));
const SWEEP = ["sweep", "s.yaml", "--vary", "links[0].loss[0].rate=0.1,0.2", "--runs", "4"];
const OUT = "it's $HOME 100%a";
const files = {
  "s.yaml": `
stop: 5s
nodes: [a, b]
links: [{ between: [a, b], rate: 8Mbps, delay: 1ms, loss: [{ at: b, model: rate, unit: packet, rate: 0 }] }]
flows: [{ type: udp, from: a, to: b, size: 970, interval: 2ms }]`,
};

beforeEach((context) => {
  const isReady =
    process.getuid?.() === 0 &&
    succeeds("sh", [
      "-c",
      "PATH=$PATH:/usr/sbin; which slurmctld slurmd sbatch munged ip && unshare --net true",
    ]);
  requireSystem(
    context,
    isReady,
    "needs root and Slurm: apt-get install slurmctld slurmd slurm-client munge iproute2",
  );
});

/** Runs a script beside a cluster. In it, "$@" is the sweep's command. */
function onCluster(cwd, script, out = OUT) {
  const command = [process.execPath, BIN, ...SWEEP, "--slurm", "--out", out];
  return spawnSync("sh", [WITH_SLURM, "sh", "-c", script, "sh", ...command], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, OUT: out },
    timeout: 100_000,
  });
}

test("a job array within the cluster's limit gives the results of threads", () => {
  const { run, read, list, cwd } = sandbox(files);
  const { status, stdout, stderr } = onCluster(
    cwd,
    `"$@" --sbatch=--partition=absent; "$@" '--sbatch=--comment=my own' && scontrol show job`,
  );
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^packetloom: sbatch failed:.*invalid partition/),
  ]);
  expect([stdout.match(/ArrayTaskId=/g).length, stdout.match(/Comment=my own/g).length]).toEqual([3, 3]);
  expect(list(`${OUT}/slurm`).filter((name) => name.endsWith(".log"))).toHaveLength(3);
  run(...SWEEP, "--out", "here");
  for (const name of ["runs.csv", "summary.csv", "report.html"])
    expect(read(`${OUT}/${name}`)).toBe(read(`here/${name}`));
});

test("after a kill it waits for the job that is there, and a cancelled job's runs are reported", () => {
  const submitted = 'until [ -e "$OUT/slurm/job-id" ]; do sleep 0.1; done';
  const script = `
    "$@" --sbatch=--hold & ${submitted}; scancel "$(cat "$OUT/slurm/job-id")"; wait $!; echo "status $?"
    "$@" --sbatch=--begin=now+3 & ${submitted}; kill -9 $!
    "$@" && scontrol show job | grep -o 'ArrayJobId=[0-9]*' | sort -u | wc -l`;
  const { stdout, stderr } = onCluster(sandbox(files).cwd, script);
  expect(stdout).toMatch(/^0 of 8 runs.*\nstatus 1\n8 of 8 runs.*\n2\n$/);
  expect(stderr).toMatch(/run 1 with .* failed: job \d+ ended without it/);
});

test("the user's settings for squeue, a backslash in the folder, and caps on the array", () => {
  const { cwd, list } = sandbox(files);
  const script = `
    SQUEUE_PARTITION=other SBATCH_WAIT=1 "$@" --max-tasks 2 --max-running 1 --file-delay 0s && scontrol show job
    SQUEUE_STATES=all "$@" --runs 5`;
  const { stdout, stderr } = onCluster(cwd, script, "a\\b %a");
  expect([stderr, stdout.match(/\d+ of \d+ runs/g)]).toEqual(["", ["8 of 8 runs", "10 of 10 runs"]]);
  expect(stdout.match(/ArrayTaskId=\d ArrayTaskThrottle=1/g)).toHaveLength(2);
  expect(list("a\\b %a/slurm").filter((name) => name.endsWith(".log"))).toHaveLength(4);
});

test("Ctrl-C on a resumed sweep cancels the job that it found", () => {
  const script = `
    "$@" --sbatch=--hold & until [ -e "$OUT/slurm/job-id" ]; do sleep 0.1; done; kill -9 $!
    SCANCEL_PARTITION=other timeout --signal=INT 5 "$@"
    squeue --noheader --states=all --format=%T`;
  expect(onCluster(sandbox(files).cwd, script).stdout).toMatch(/^0 of 8 runs.*\nCANCELLED\n$/);
});
