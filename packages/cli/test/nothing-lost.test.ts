import { spawnSync } from "node:child_process";
import { expect, test, vi } from "vitest";
import { requireSystem, succeeds } from "../../../tools/system-tools.js";
import { BIN, sandbox } from "./command.js";

const scenario = (stop, flow, link = "") =>
  `stop: ${stop}\nnodes: [a, b]\nlinks: [{ between: [a, b], rate: 1Gbps, delay: 1ms, ${link} }]\nflows: [{ from: a, to: b, ${flow} }]\n`;
const ENDLESS = scenario("1h", "type: udp, interval: 1ns");

function inSmallHeap(cwd, ...args) {
  return spawnSync(process.execPath, ["--max-old-space-size=200", BIN, ...args], {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
}

test.each([
  ["run", "--json", "o.json"],
  ["sweep", "--out", "out"],
])("%s says at once that it would take days, and SIGHUP ends it in order", async (command, ...flags) => {
  const { start, read } = sandbox({ "s.yaml": ENDLESS });
  const { child, output, status } = start(process.execPath, [BIN, command, "s.yaml", ...flags]);
  await vi.waitUntil(() => output.stderr.includes("takes 10 days or more"), { timeout: 60_000 });
  child.kill("SIGHUP");
  expect([await status, output.stderr.match(/10 days/g).length]).toEqual([1, 1]);
  if (command === "run")
    expect(JSON.parse(read("o.json"))).toMatchObject({ partial: true, warnings: [{ code: "long-run" }] });
  else expect(read("out/summary.csv")).toContain("metric");
});

test("the results are saved when the terminal is closed", async (context) => {
  requireSystem(context, succeeds("script", ["--version"]), "needs script, from util-linux, for a terminal");
  const { start, read, list } = sandbox({ "s.yaml": ENDLESS });
  const quoted = [process.execPath, BIN].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  const { child, output } = start("script", [
    "-qec",
    `exec ${quoted} run s.yaml --xml o.xml --json o.json`,
    "/dev/null",
  ]);
  await vi.waitUntil(() => output.stdout.includes("simulated"), { timeout: 60_000 });
  child.kill("SIGKILL");
  await vi.waitUntil(() => list().includes("o.json"), { timeout: 60_000 });
  expect(read("o.xml")).toMatch(/partial="true">.*<\/FlowMonitor>\n$/s);
});

test.for([
  ["during the run", 20_000, "6m"],
  ["as the captures are closed", 1000, "1m"],
  // The first 4 MiB of buffered frames are 3,660 records of 1,046 bytes, which leave a few pages free.
  ["just before the results are written", 2000, "3750k"],
])("a disk that fills %s costs only the captures", ([, count, size], context) => {
  requireSystem(
    context,
    succeeds("unshare", ["--mount", "true"]),
    "needs root, to mount a small file system",
  );
  const { cwd } = sandbox({ "s.yaml": scenario("10s", `type: udp, interval: 100us, count: ${count}`) });
  const script = `mkdir small && mount -t tmpfs -o size=${size} none small && "$@"; echo "status $?"; ls -A small/pcap; grep -c flowId small/o.xml; wc -c <small/o.html`;
  const command = [
    process.execPath,
    BIN,
    "run",
    "s.yaml",
    "--pcap",
    "small/pcap",
    "--xml",
    "small/o.xml",
    "--html",
    "small/o.html",
  ];
  const { stdout, stderr } = spawnSync("unshare", ["--mount", "sh", "-c", script, "sh", ...command], {
    cwd,
    encoding: "utf8",
  });
  const sent = count.toLocaleString("en");
  expect(stdout).toMatch(new RegExp(`^Flow .* ${sent} +${sent} .*\nstatus 1\n5\n\\d{5,}\n$`, "s"));
  expect(stderr).toMatch(/^packetloom: --pcap: .*disk.*; the captures are given up[^\n]*\n$/);
});

test("an error in a model leaves the results so far", () => {
  const plugin = `export default { name: "p", setUp: ({ simulator }) => simulator.schedule("50ms", () => { throw new Error("broken"); }) };`;
  const { status, stdout, stderr } = sandbox({
    "p.mjs": plugin,
    "s.yaml": `${scenario("1s", "type: udp, interval: 10ms")}plugins: [./p.mjs]`,
  }).run("run", "s.yaml");
  expect([status, stderr]).toEqual([1, expect.stringContaining("packetloom: broken\n")]);
  expect(stdout).toMatch(/^Partial results.*udp\/5000 +5 +5 /s);
});

test.each([
  ["flows", scenario("1000s", "type: tcp, bytes: 1000, interval: 100us")],
  [
    "flows on a long path",
    "stop: 1000s\ntopology: { type: grid, rows: 1, columns: 40, link: { rate: 1Gbps, delay: 10us } }\nflows: [{ from: r0c0, to: r0c39, type: tcp, bytes: 1000, interval: 100us }]",
  ],
  ["waiting packets", scenario("10s", "type: udp, interval: 10ns", "queue: 1000000000p")],
])("a run with too many %s for the memory ends early, with its results", (_, text) => {
  const { cwd, read } = sandbox({ "s.yaml": text });
  const { status, stderr } = inSmallHeap(cwd, "run", "s.yaml", "--json", "o.json");
  expect([status, stderr]).toEqual([1, expect.stringContaining("--max-old-space-size=")]);
  expect(JSON.parse(read("o.json")).partial).toBe(true);
});

test.each([
  [
    "run",
    "stop: 1s\ntopology: { type: grid, rows: 300, columns: 300, link: { rate: 1Gbps, delay: 1ms } }",
    "90,000 nodes and 179,400 links need about",
  ],
  ["report", `{"format":"packetloom-result","flows":[${"{},".repeat(5e6)}{}]}`, "reading it needs about"],
])("%s refuses what cannot fit in the memory", (command, content, message) => {
  expect(inSmallHeap(sandbox({ file: content }).cwd, command, "file")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("a warning is given once, however many flows it concerns, and again by report", () => {
  const { run } = sandbox({
    "s.yaml": scenario("1s", "type: udp, interval: 1ms, start: 2s").replace(
      /\[(\{ from.*)\]/,
      "[$1, $1, $1]",
    ),
  });
  expect(run("run", "s.yaml", "--xml", "o.xml").stderr).toMatch(
    /^warning: s.yaml:4:\d+: flows\[0\].start: .*never starts.*\(and 2 more like it\)\n$/,
  );
  expect(run("report", "o.xml").stderr).toMatch(
    /^warning: flows\[0\].start: .*never starts.*\(and 2 more like it\)\n$/,
  );
});
