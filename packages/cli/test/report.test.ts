import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { requireSystem, succeeds } from "../../../tools/system-tools.js";
import { sandbox } from "./command.js";

const NAMES = ["=1+1", 'a "b", c'];
const [from, to] = NAMES;
const files = {
  "s.json": JSON.stringify({
    stop: "3s",
    nodes: NAMES,
    links: [{ between: NAMES, rate: "8Mbps", delay: "5ms" }],
    flows: [
      { type: "udp", from, to, size: 1000, interval: "10ms", count: 100 },
      { type: "tcp", from, to, bytes: 5000, start: "2s" },
    ],
  }),
};
const ids = ({ stdout }) => JSON.parse(stdout).flows.map(({ flowId }) => flowId);

test.each(["xml", "json"])("a saved %s gives the outputs of the run itself", (format) => {
  const { run, read } = sandbox(files);
  const first = run(
    "run",
    "s.json",
    "--details",
    "--interval",
    "1s",
    `--${format}`,
    "saved",
    "--csv",
    "a.csv",
  );
  const again = run("report", "saved", "--details", "--csv", "b.csv");
  expect([again.status, again.stderr, again.stdout, read("b.csv")]).toEqual([
    0,
    "",
    first.stdout,
    read("a.csv"),
  ]);
  expect(first.stdout).toMatch(/Goodput +Delay p50.*Jain's fairness/s);
});

test("pandas reads the CSV, in which a formula is text", (context) => {
  requireSystem(
    context,
    succeeds("/usr/bin/python3", ["-c", "import pandas"]),
    "needs pandas: apt-get install python3-pandas",
  );
  const input = sandbox(files).run("run", "s.json", "--csv", "-").stdout;
  const script = "import sys, pandas; print(pandas.read_csv(sys.stdin).to_json(orient='records'))";
  const [udp, , acks] = JSON.parse(
    execFileSync("/usr/bin/python3", ["-c", script], { input, encoding: "utf8" }),
  );
  expect(udp).toMatchObject({
    flowId: 1,
    from: "'=1+1",
    to,
    rxBytes: 102_800,
    usefulBytes: 100_000,
    delayP99: 6_030_000,
  });
  expect(acks.completionTime).toBeNull();
});

test("flags leave out flows and a warm-up", () => {
  const { run } = sandbox(files);
  const kept = (...flags) => ids(run("run", "s.json", "--json", "-", ...flags));
  expect([
    kept("--data-only"),
    kept("--where", "protocol=tcp"),
    kept("--where", "protocol=tcp", "--where", `from=${from}`),
    kept("--warm-up", "1.5s"),
  ]).toEqual([[1, 2], [2, 3], [2], [2, 3]]);
});

test("two results stand side by side, such as ours and ns-3's", () => {
  const stored = (name) => fileURLToPath(new URL(`../../../tools/ns3/cases/exact/${name}`, import.meta.url));
  const { run } = sandbox();
  run("run", stored("binary.json"), "--xml", "ours.xml");
  const { status, stdout } = run("report", "ours.xml", stored("binary.xml"));
  const [header, row] = stdout
    .split("\n")
    .slice(3)
    .map((line) => line.split(/ {2,}/));
  expect([status, header.slice(3, 7)]).toEqual([0, ["Sent A", "Sent B", "Received A", "Received B"]]);
  expect([row[4], row[6]]).toEqual([row[3], row[5]]);
});

test("bad input has status 2, and writes nothing", () => {
  const { run, read, list, cwd } = sandbox(files);
  run("run", "s.json", "--xml", "r.xml");
  writeFileSync(join(cwd, "cut.xml"), read("r.xml").slice(0, 900));
  for (const [args, cause] of [
    [["cut.xml", "--html", "p.html"], /^cut.xml: line \d+.*truncated/],
    [["s.json"], /looks like a scenario/],
    [["absent.xml"], /absent.xml/],
    [["r.xml", "--xml", "r.xml"], /is also the input/],
    [["r.xml", "r.xml", "--json", "p.json"], /holds one result/],
    [["r.xml", "--where", "colour=red"], /key is one of/],
  ]) {
    expect(run("report", ...args)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(cause),
    });
  }
  expect(list()).toEqual(["cut.xml", "r.xml", "s.json"]);
});
