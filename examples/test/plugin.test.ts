import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { sandbox } from "../../packages/cli/test/command.js";

const SCENARIO = fileURLToPath(new URL("../plugin/scenario.yaml", import.meta.url));
const BUILT = JSON.stringify(fileURLToPath(new URL("../plugin/dist/index.js", import.meta.url)));

test("a scenario uses each kind of model, and a protocol with no IP reaches every output", () => {
  const { run, read } = sandbox();
  const [beacon, tcp] = JSON.parse(
    run("run", SCENARIO, "--json", "-", "--xml", "r.xml", "--html", "r.html").stdout,
  ).flows;
  // Each beacon waits 3 ms for its slot, and is 2 ms under way.
  expect(beacon).toMatchObject({
    key: { station: 3 },
    txPackets: 50,
    rxPackets: 45,
    minDelay: 5e6,
    maxDelay: 5e6,
    losses: [{ node: "a", packets: 5 }],
  });
  expect([tcp.details.usefulBytes, tcp.timesForwarded]).toEqual([1e6, tcp.rxPackets]);
  expect(read("r.xml")).toMatch(/<BeaconFlowClassifier>\s*<Flow flowId="1" station="3"/);
  expect(read("r.html")).toContain('[1,"sensor","-","beacon","station=3",50,45,5,');
  expect(run("report", "r.xml").stdout).toMatch(/sensor +- +beacon +50 +45 +5 /);
});

test("a plug-in's options can be swept", () => {
  const { run, read } = sandbox();
  run("sweep", SCENARIO, "--vary", "links[3].loss[0].n=5,25", "--out", "out");
  expect(read("out/summary.csv").match(/^\d+,sensor > - beacon,lostPackets,1,\d+/gm)).toEqual([
    "5,sensor > - beacon,lostPackets,1,10",
    "25,sensor > - beacon,lostPackets,1,2",
  ]);
});

test.each([
  ["n: 10", "n: 0", /^s.yaml:13:\d+: links\[3\].loss\[0\].n: must be a whole number of at least 1, not 0/],
  ["slot: 4ms", "slots: 4ms", /slots: unknown key; did you mean "slot"/],
  ["slot: 4ms", "slot: 4", /links\[3\].slot: .*unit/],
  ["keep: 0.7", "keep: 7", /congestion.keep: must be a number from 0 to 1/],
  ["demo/every-nth", "demo/nth", /must be rate, .* or demo\/every-nth, not "demo\/nth"/],
  [BUILT, "./absent.js", /^s.yaml:1:\d+: plugins\[0\]: cannot load ".\/absent.js"/],
  [BUILT, "absent-package", /cannot load "absent-package"/],
])("%s written as %s is refused", (right, wrong, cause) => {
  const text = readFileSync(SCENARIO, "utf8").replace("./dist/index.js", BUILT).replace(right, wrong);
  expect(sandbox({ "s.yaml": text }).run("run", "s.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(cause),
  });
});
