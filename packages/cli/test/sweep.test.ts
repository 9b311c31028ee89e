import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BIN, sandbox } from "./command.js";

const scenario = (count) => `
stop: 1000s
nodes: [a, b, c]
links:
  - { between: [a, b], rate: 8Mbps, delay: 1ms }
  - { between: [b, c], rate: 8Mbps, delay: 1ms, loss: [{ at: c, model: rate, unit: packet, rate: 0 }] }
flows: [{ type: udp, from: a, to: c, size: 970, interval: 2ms, count: ${count} }]
`;
const files = { "s.yaml": scenario(1000), "long.yaml": scenario(200_000) };
const VARY = ["--vary", "links[1].loss[0].rate=0,0.1"];
const rowsOf = (csv) => {
  const [header, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
};

test("a sweep runs every combination, with the same results on any number of workers", () => {
  const { run, read } = sandbox(files);
  for (const workers of ["1", "3"])
    expect(
      run(
        "sweep",
        "s.yaml",
        ...VARY,
        "--vary",
        "links[*].delay=1ms,5ms",
        "--runs",
        "5",
        "--workers",
        workers,
        "--out",
        workers,
      ).status,
    ).toBe(0);
  for (const name of ["runs.csv", "summary.csv", "report.html"])
    expect(read(`3/${name}`)).toBe(read(`1/${name}`));
  const runs = rowsOf(read("1/runs.csv"));
  const means = (metric) =>
    rowsOf(read("1/summary.csv")).filter((row) => row.flow === "all" && row.metric === metric);
  expect([runs.length, ...means("meanDelay").map(({ mean }) => Number(mean))]).toEqual([
    20, 4e6, 12e6, 4e6, 12e6,
  ]);

  const lost = runs.slice(10, 15).map((row) => Number(row.lostPackets));
  const mean = lost.reduce((a, b) => a + b) / 5;
  // Student's t for four degrees of freedom is 2.776.
  const margin = 2.776 * Math.sqrt(lost.reduce((sum, value) => sum + (value - mean) ** 2, 0) / 4 / 5);
  expect(margin).toBeGreaterThan(1);
  expect(Number(means("lostPackets")[2].ci95High)).toBeCloseTo(mean + margin, 1);
  expect(run("report", join("1", runs[12].file)).stdout).toContain(` ${lost[2]} `);
});

test("a run of a sweep is the run that the command gives alone", () => {
  const { run, read } = sandbox({ "s.yaml": files["s.yaml"].replace("rate: 0 ", "rate: 0.1 ") });
  run("sweep", "s.yaml", "--runs", "3", "--out", "out");
  expect(JSON.parse(read(join("out", rowsOf(read("out/runs.csv"))[2].file)))).toEqual(
    JSON.parse(run("run", "s.yaml", "--run", "3", "--json", "-").stdout),
  );
});

test.each(["SIGKILL", "SIGINT"])("after %s the same command does only what is missing", async (signal) => {
  const { run, start, list, cwd } = sandbox(files);
  const args = ["sweep", "long.yaml", ...VARY, "--runs", "5", "--workers", "1", "--out", "out"];
  const finished = () =>
    existsSync(join(cwd, "out/runs")) ? list("out/runs").filter((name) => name.endsWith(".json")) : [];
  const { child, status } = start(process.execPath, [BIN, ...args]);
  await expect.poll(() => finished().length, { timeout: 60_000, interval: 5 }).toBeGreaterThan(0);
  child.kill(signal);
  expect(await status).toBe(signal === "SIGINT" ? 1 : null);
  const before = finished();
  const inodes = () => before.map((name) => statSync(join(cwd, "out/runs", name)).ino);
  const kept = inodes();
  expect(before.length).toBeLessThan(10);
  expect(run(...args).stdout).toContain(`10 of 10 runs finished, ${before.length} of them earlier`);
  expect(inodes()).toEqual(kept);
});

test("a sweep can be widened, and a damaged run is done again", () => {
  const { run, list, cwd } = sandbox(files);
  run("sweep", "s.yaml", ...VARY, "--runs", "2", "--out", "out");
  writeFileSync(join(cwd, "out/runs", list("out/runs")[0]), "{");
  expect(run("sweep", "s.yaml", "--vary", `${VARY[1]},0.2`, "--runs", "3", "--out", "out").stdout).toContain(
    "9 of 9 runs finished, 3 of them earlier",
  );
});

describe("is refused before any run:", () => {
  test("a folder from a different scenario, or with other files", () => {
    const { run, read } = sandbox(files);
    run("sweep", "s.yaml", "--out", "out");
    const before = read("out/runs.csv");
    expect(run("sweep", "long.yaml", "--out", "out")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("a different scenario"),
    });
    expect(run("sweep", "s.yaml", "--out", ".")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("has other files"),
    });
    expect(read("out/runs.csv")).toBe(before);
  });

  test.each([
    [
      ["--vary", "links[1].loss[0].rate=0,2"],
      "with links[1].loss[0].rate=2: links[1].loss[0].rate: must be a number from 0 to 1",
    ],
    [["--vary", "links[2].rate=1Mbps"], "links has 2 entries"],
    [["--vary", "links[0].rat=1Mbps"], 'did you mean "rate"'],
    [["--vary", "__proto__.x=1"], "it is no path"],
    [["--vary", "seed=1,,2"], "write PATH=VALUE"],
    [["--vary", "seed=1,1"], "listed twice"],
    [["--runs", "0"], "at least 1"],
    [["--runs", "2000000"], "the limit is 1000000"],
    [["--slurm", "--sbatch=--array=1-3"], "makes the job array itself"],
  ])("%j", (flags, cause) => {
    const { run, list } = sandbox(files);
    expect(run("sweep", "s.yaml", ...flags, "--out", "out")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
    expect(list()).not.toContain("out");
  });
});
