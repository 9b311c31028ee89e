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

describe("a mean", () => {
  const oneLink = (link, flow, stop = "2s") =>
    `stop: ${stop}\nnodes: [a, b]\nlinks: [{ between: [a, b], rate: 8Mbps, delay: 1ms, ${link} }]\nflows: [{ from: a, to: b, ${flow} }]`;
  function swept(text, ...flags) {
    const box = sandbox({ "s.yaml": text });
    const { stderr } = box.run("sweep", "s.yaml", ...flags, "--out", "out");
    const summary = rowsOf(box.read("out/summary.csv"));
    return {
      ...box,
      stderr,
      rows: (metric, flow = "all") => summary.filter((row) => row.flow === flow && row.metric === metric),
    };
  }

  test("counts runs that received nothing as zero, and its interval stays in range", () => {
    // The link is good for the one packet in half of the runs.
    const { rows, read, stderr } = swept(
      oneLink("loss: 50%", "type: udp, size: 970, rate: 1Mbps, count: 1"),
      "--runs",
      "4",
    );
    const arrived = rowsOf(read("out/runs.csv")).filter(({ rxPackets }) => rxPackets === "1").length;
    expect(arrived % 4).not.toBe(0);
    // 998 bytes in 2 ms, of which 970 are payload.
    expect(["throughput", "goodput"].map((metric) => Number(rows(metric)[0].mean))).toEqual(
      [3_992_000, 3_880_000].map((rate) => (rate * arrived) / 4),
    );
    for (const metric of ["lossRatio", "rxPackets", "lostPackets"]) {
      const [{ ci95Low, ci95High }] = rows(metric);
      expect([Math.min(0, ci95Low), Math.max(1, ci95High)]).toEqual([0, 1]);
    }
    expect(stderr).toContain(`Mean delay rests on only ${arrived} of 4 runs`);
  });

  test("that rests on some of the runs says so, and no point vanishes", () => {
    const { rows, read, stderr } = swept(
      oneLink("", "type: tcp, bytes: 1MB"),
      "--vary",
      "links[0].rate=8Mbps,1Mbps",
      "--runs",
      "3",
    );
    expect(rows("meanCompletionTime")).toMatchObject([
      { runs: "3", totalRuns: "3" },
      { runs: "0", totalRuns: "3", mean: "" },
    ]);
    expect(rows("finishedRatio").map(({ mean }) => mean)).toEqual(["1", "0"]);
    const warning = "Mean completion time rests on only 0 of 3 runs with links[0].rate=1Mbps";
    expect([stderr.startsWith(`warning: ${warning}`), stderr.match(/warning/g).length]).toEqual([true, 1]);
    expect(read("out/report.html")).toContain(warning);
  });

  test("over some of a series' transfers says so", () => {
    const { rows, stderr } = swept(oneLink("", "type: tcp, bytes: 200kB, interval: 500ms", "1.6s"));
    expect([rows("finishedRatio")[0].mean, stderr]).toEqual([
      "0.75",
      expect.stringContaining("only 75% of the transfers of a > b tcp/5000 finished"),
    ]);
  });

  test("exists for every metric, and a sound sweep has no warning", () => {
    const text = `stop: 1s
topology: { type: star, hosts: 4, link: { rate: 8Mbps, delay: 1ms, loss: 1% } }
flows: [{ type: udp, from: "h?", to: "h?", pattern: permutation, interval: { distribution: exponential, mean: 2ms } }]`;
    const { rows, stderr, run, read } = swept(text, "--runs", "6");
    expect([stderr, rows("reorderedPackets")[0].runs, rows("longestLossBurst")[0].runs]).toEqual([
      "",
      "6",
      "6",
    ]);
    const { file } = rowsOf(read("out/runs.csv")).find(({ run }) => run === "5");
    expect(JSON.parse(run("run", "s.yaml", "--run", "5", "--json", "-").stdout)).toEqual(
      JSON.parse(read(join("out", file))),
    );
  });

  test("comes with the warnings of its runs, once", () =>
    expect(swept(oneLink("qdisc: codel", "type: udp, rate: 1Mbps"), "--runs", "3").stderr).toMatch(
      /^warning: in 3 of 3 runs, first in run 1: the queue disc of a\/0[^\n]*\n$/,
    ));

  test("is corrected where the first release did not count a sender's losses", () => {
    const { run, read, list, cwd } = swept(oneLink("down: [{ start: 1s }]", "type: udp, interval: 10ms"));
    const path = join("out/runs", list("out/runs")[0]);
    const { warnings: _, ...old } = JSON.parse(read(path));
    writeFileSync(join(cwd, path), JSON.stringify(old));
    expect(run("sweep", "s.yaml", "--out", "out").stdout).toContain(
      "1 of 1 runs finished, 0 of them earlier",
    );
    expect(JSON.parse(read(`${path}.outdated`))).toEqual(old);
  });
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
    [["--slurm", "--max-running", "0"], "at least 1"],
    [["--max-tasks", "2"], "--max-tasks needs --slurm"],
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
