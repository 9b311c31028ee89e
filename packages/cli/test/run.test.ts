import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { requireSystem, succeeds } from "../../../tools/system-tools.js";
import { BIN, sandbox } from "./command.js";

const SHORT = `stop: 1s
seed: 7
nodes: [a, b, c]
links: [{ between: [a, b], rate: 8Mbps, delay: 1ms }]
flows:
  - { type: udp, from: a, to: b, size: 970, interval: 100ms }
`;
const ENDLESS = SHORT.replace("stop: 1s", "stop: 2000h").replace("100ms", "1ms");
const UNROUTABLE = "  - { type: udp, from: a, to: c, size: 1, interval: 1s }\n";
const WAIT = { timeout: 60_000 };

test("prints the table and writes the files", () => {
  const { run, read } = sandbox({ "s.yaml": SHORT });
  const { status, stdout, stderr } = run("run", "s.yaml", "--xml", "o.xml", "--json", "o.json", "--run", "3");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/1 +a +b +udp\/5000 +10 +10 +0 +0 +0% +88.5 kbit\/s +2 ms +0 s\n$/);
  expect(read("o.xml")).toContain('rxPackets="10"');
  expect(JSON.parse(read("o.json"))).toMatchObject({
    format: "packetloom-result",
    formatVersion: 1,
    seed: 7,
    run: 3,
    partial: false,
    scenario: { run: 3, flows: [{ port: 5000 }] },
    flows: [{ delaySum: "20000000" }],
  });
});

test("- puts that output alone on standard output, and warnings go to standard error", () => {
  const { status, stdout, stderr } = sandbox({ "s.yaml": SHORT + UNROUTABLE }).run(
    "run",
    "s.yaml",
    "--json",
    "-",
  );
  expect([status, JSON.parse(stdout).flows.length]).toEqual([0, 1]);
  expect(stderr).toMatch(/^warning: s.yaml:7:31: flows\[1\].to: no route from "a" to "c"/);
});

describe("exits with 2, before the run and with no stack trace", () => {
  test.each([
    [["run", "bad.yaml"], 'bad.yaml:1:7: stop: "1" has no unit'],
    [["run", "absent.yaml"], "cannot read absent.yaml: there is no such file"],
    [["run", "."], "it is a folder"],
    [["run", "s.yaml", "--xml", "no/o.xml"], "--xml: cannot write no/o.xml: its folder does not exist"],
    [["run", "s.yaml", "--json", "."], "it is a folder"],
    [["run", "s.yaml", "--json", "./s.yaml"], "is also the input"],
    [["run", "s.yaml", "--xml", "o", "--json", "o"], "is also the output of --xml"],
    [["run", "s.yaml", "--xml", "-", "--json", "-"], "is also the output of --xml"],
    [["run", "s.yaml", "--xml", "--json"], "--xml needs a file name"],
    [["run", "s.yaml", "--seed", "x"], "whole number"],
    [["run", "s.yaml", "--xlm", "o"], "unknown option"],
    [["run"], "missing required argument"],
    [[], "Usage: packetloom"],
  ])("%j", (args, message) => {
    const { run, list } = sandbox({ "s.yaml": ENDLESS, "bad.yaml": SHORT.replace("1s", "1") });
    const { status, stdout, stderr } = run(...args);
    expect([status, stdout, list()]).toEqual([2, "", ["bad.yaml", "s.yaml"]]);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

test("--help exits with 0", () =>
  expect(sandbox().run("--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("run") }));

test("Ctrl-C writes the results so far, marked as partial", async () => {
  const { start, read } = sandbox({ "s.yaml": ENDLESS + UNROUTABLE });
  const { child, output, status } = start(process.execPath, [
    BIN,
    "run",
    "s.yaml",
    "--xml",
    "o.xml",
    "--json",
    "o.json",
  ]);
  await vi.waitUntil(() => output.stderr.includes("warning"), WAIT);
  child.kill("SIGINT");
  expect(await status).toBe(1);
  expect(output.stdout).toMatch(/^Partial results/);
  expect(read("o.xml")).toMatch(/<FlowMonitor partial="true">.*<\/FlowMonitor>\n$/s);
  const { partial, flows } = JSON.parse(read("o.json"));
  expect([partial, flows[0].txPackets]).toEqual([true, flows[0].rxPackets + flows[0].inFlightPackets]);
});

test("a long run shows progress on a terminal", async (context) => {
  requireSystem(context, succeeds("script", ["--version"]), "needs script, from util-linux, for a terminal");
  const { start } = sandbox({ "s.yaml": ENDLESS });
  const quoted = [process.execPath, BIN].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  const { child, output, status } = start("script", ["-qec", `exec ${quoted} run s.yaml`, "/dev/null"]);
  await vi.waitUntil(() => /\d+%: .* simulated/.test(output.stdout), WAIT);
  child.stdin.write("\x03");
  expect(await status).toBe(1);
  expect(output.stdout).toContain("\x1b[KPartial results");
});

test.each([
  ["wired", "{ between: [a, b], rate: 1Mbps, delay: 1ms }]", false],
  [
    "wireless",
    "{ type: wifi, between: [a, b], standard: 802.11a }]\nplacement: [{ type: grid, spacing: 5 }]",
    true,
  ],
])("a %s run loads the wireless packages only if it needs them", (_, link, isLoaded) => {
  const hook =
    "export function load(url, context, next) { process._rawDebug(url); return next(url, context); }";
  const { cwd } = sandbox({
    "s.yaml": `stop: 1s\nnodes: [a, b]\nflows: [{ type: udp, from: a, to: b, rate: 1kbps }]\nlinks: [${link}`,
    "hook.mjs": hook,
    "watch.mjs": 'import { register } from "node:module"; register("./hook.mjs", import.meta.url);',
  });
  const { status, stderr } = spawnSync(process.execPath, ["--import", "./watch.mjs", BIN, "run", "s.yaml"], {
    cwd,
    encoding: "utf8",
  });
  expect([status, /\/internet\/dist/.test(stderr), /\/(wifi|mobility|manet)\/dist/.test(stderr)]).toEqual([
    0,
    true,
    isLoaded,
  ]);
});

test("a movement file is read from the scenario's folder, in a run and in a sweep, which notices a change to it", () => {
  const moves = (x) =>
    `$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 5\n$node_(1) set Y_ 0\n$ns_ at 0 "$node_(1) setdest ${x} 0 10"`;
  const scenario =
    "stop: 2s\nnodes: 2\nmobility: [{ model: ns2, path: moves.tcl }]\nlinks: [{ type: wifi, between: n*, standard: 802.11a }]\nflows: [{ type: ping, from: n0, to: n1 }]";
  const { cwd: folder } = sandbox({ "s.yaml": scenario, "moves.tcl": moves(100) });
  const { run } = sandbox();
  const result = JSON.parse(run("run", `${folder}/s.yaml`, "--seed", "2", "--json", "-").stdout);
  expect(result.positions[1].points.at(-1)).toEqual([2e9, 25, 0, 0]);
  expect(sandbox({ "again.json": JSON.stringify(result.scenario) }).run("run", "again.json").stderr).toMatch(
    /mobility\[0\]\.path: .*moves\.tcl/,
  );
  const sweep = () => run("sweep", `${folder}/s.yaml`, "--runs", "1", "--out", "out").status;
  expect([sweep(), sweep()]).toEqual([0, 0]);
  writeFileSync(`${folder}/moves.tcl`, moves(7));
  expect(sweep()).toBe(2);
});
