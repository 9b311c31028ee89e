import { describe, expect, test } from "vitest";
import { sandbox } from "./command.js";

const STAR = "stop: 2s\ntopology: { type: star, hosts: 4, link: { rate: 100Mbps, delay: 10us } }\nflows:\n";
const FILES = {
  "s.yaml": `${STAR}  - { type: workload, among: "h?", load: 0.3, sizes: sizes.txt, count: 300 }`,
  "sizes.txt": "2000 0\n20000 100\n",
};
const rowsOf = (csv) => {
  const [header, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
};

test("a workload's results are shown, saved, read back, filtered and replayed", () => {
  const { run, read } = sandbox({ ...FILES, "again.yaml": `${STAR}  - { type: replay, path: t.csv }` });
  const { stdout, stderr, status } = run(
    "run",
    "s.yaml",
    "--xml",
    "r.xml",
    "--json",
    "r.json",
    "--transfers",
    "t.csv",
    "--html",
    "r.html",
  );
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/\n1 kB to 10 kB .*\n10 kB to 100 kB .*\nall +300 +0 /);
  expect(read("r.html")).toContain('["all",300,0,0,');
  for (const file of ["r.xml", "r.json"]) expect(run("report", file).stdout).toBe(stdout);
  const transfers = rowsOf(read("t.csv"));
  expect(rowsOf(run("report", "r.xml", "--where", "to=h1", "--transfers", "-").stdout)).toEqual(
    transfers.filter(({ to }) => to === "h1"),
  );
  expect(rowsOf(run("run", "again.yaml", "--transfers", "-").stdout)).toEqual(
    transfers.map((row) => ({ ...row, workload: "replay of t.csv" })),
  );
});

test("an output that lacks what its reader will look for is warned of", () => {
  const { run } = sandbox({
    ...FILES,
    "s.yaml": FILES["s.yaml"].replace("count", "monitored: false, count"),
    "none.yaml": `${STAR}  []`,
  });
  expect(run("run", "s.yaml", "--csv", "f.csv", "--xml", "r.xml", "--no-extras").stderr).toMatch(
    /^warning: --csv has no rows.*\nwarning: with --no-extras the XML lacks the transfers.*\n$/,
  );
  expect(run("run", "none.yaml", "--transfers", "t.csv").stderr).toContain("--transfers has no rows");
});

describe("very many flows", () => {
  // 210 flows of 10 packets. All that h3 sends is lost.
  const many = JSON.stringify({
    stop: "1s",
    nodes: ["hub", "h1", "h2", "h3"],
    links: ["h1", "h2", "h3"].map((name) => ({
      between: [name, "hub"],
      rate: "1Gbps",
      delay: "1ms",
      queue: "1000p",
      loss: Number(name === "h3"),
    })),
    flows: Array.from({ length: 210 }, (_, at) => ({
      type: "udp",
      from: at % 70 === 69 ? "h3" : "h1",
      to: "h2",
      interval: "1ms",
      count: 10,
    })),
  });
  const listed = (stdout) => stdout.match(/udp\/\d+/g);

  test("are summed up, with the worst first", () => {
    const { run } = sandbox({ "s.json": many });
    const { stdout } = run("run", "s.json", "--json", "r.json");
    expect([listed(stdout).length, listed(stdout).slice(0, 3)]).toEqual([
      10,
      ["udp/5069", "udp/5139", "udp/5209"],
    ]);
    expect(stdout).toMatch(
      /^Of 210 flows.*--all-flows.*\nAll 210 +2,100 +2,070 +30 +0 +1.43% .*\n +30 +hub +error model\n$/s,
    );
    expect(run("report", "r.json", "r.json").stdout).toMatch(/\nAll +2,100 +2,100 +2,070 +2,070 /);
    for (const files of [["r.json"], ["r.json", "r.json"]])
      expect(listed(run("report", ...files, "--all-flows").stdout)).toHaveLength(210);
  });
});

test.each([
  ["histograms", "<delayHistogram"],
  ["probes", "<FlowProbes"],
  ["extras", "<Packetloom"],
])("--no-%s leaves that alone out of the XML, and needs --xml", (part, element) => {
  const { run } = sandbox({ "s.yaml": `${STAR}  - { type: udp, from: h0, to: h1, rate: 1Mbps }` });
  const { stdout } = run("run", "s.yaml", "--xml", "-", `--no-${part}`);
  expect(["<delayHistogram", "<FlowProbes", "<Packetloom"].filter((each) => !stdout.includes(each))).toEqual([
    element,
  ]);
  expect(run("run", "s.yaml", `--no-${part}`)).toMatchObject({
    status: 2,
    stderr: `packetloom: --no-${part} changes only the XML; add --xml FILE, or leave it out\n`,
  });
});

test("a sweep gives each class of sizes its means, and keeps a workload's flows together", () => {
  const { run, read } = sandbox(FILES);
  const { stderr, status } = run(
    "sweep",
    "s.yaml",
    "--vary",
    "flows[0].monitored=true,false",
    "--runs",
    "2",
    "--workers",
    "1",
    "--out",
    "o",
  );
  const [summary, transfers] = ["summary", "transfers"].map((name) => rowsOf(read(`o/${name}.csv`)));
  expect([status, transfers.length]).toEqual([0, 4 * 300]);
  expect(stderr).toMatch(/^warning: Throughput rests on only 0 of 2 runs with flows\[0\].monitored=false/);
  const name = "workload among h?";
  expect([...new Set(summary.map(({ flow }) => flow))]).toEqual([
    "all",
    name,
    `${name}: 1 kB to 10 kB`,
    `${name}: 10 kB to 100 kB`,
  ]);
  const meanOf = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const ofRuns = ["1", "2"].map((number) =>
    meanOf(
      transfers
        .filter((row) => row.run === number && row.bytes <= 1e4)
        .map((row) => row.completionTimeNs / row.idleTimeNs),
    ),
  );
  const means = summary.filter(({ flow, metric }) => flow.endsWith("to 10 kB") && metric === "meanSlowdown");
  expect(means.map(({ mean }) => Number(mean))).toEqual(Array(2).fill(expect.closeTo(meanOf(ofRuns), 9)));
});

test("an output may not replace a file that the scenario reads", () => {
  const { run, read } = sandbox(FILES);
  expect(run("run", "s.yaml", "--transfers", "sizes.txt")).toMatchObject({
    status: 2,
    stderr: "packetloom: --transfers: sizes.txt is also the input; choose another file\n",
  });
  expect(read("sizes.txt")).toBe(FILES["sizes.txt"]);
});
