import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compareXml, readFlows } from "../ns3/compare.js";
import { randomScenario } from "../ns3/random-scenario.js";
import { hasNs3, NS3_ADVICE } from "../ns3/runner.js";
import { runInNs3, runInPacketloom } from "../ns3/side-by-side.js";
import { requireSystem } from "../system-tools.js";

const CASES = new URL("../ns3/cases/", import.meta.url);
const read = (path) => readFileSync(new URL(path, CASES), "utf8");

// close/vegas.json has no delayed ACKs. ns-3's Vegas takes their wait for a queue, and can leave half of a link idle.
describe.each(readdirSync(CASES))("ns-3.37's stored results, in mode %s", (mode) => {
  const names = readdirSync(new URL(mode, CASES)).filter((name) => name.endsWith(".json"));
  test.each(names)("%s", (name) => {
    const ours = runInPacketloom(JSON.parse(read(`${mode}/${name}`)));
    expect(compareXml(read(`${mode}/${name.replace(".json", ".xml")}`), ours, mode)).toEqual([]);
  });
});

test.each([
  ['delaySum="+26841482897', 'delaySum="+26841482898', "delaySum"],
  ['<bin index="10"', '<bin index="9"', "delayHistogram"],
  ['reasonCode="3" number="262"', 'reasonCode="3" number="261"', "drops"],
  ['<FlowProbe index="2"', '<FlowProbe index="3"', "probes"],
  ['sourcePort="49153"', 'sourcePort="49154"', "flows differ"],
])("the comparison notices %s becoming %s", (from, to, field) => {
  const xml = read("exact/queue-overflow.xml");
  expect(compareXml(xml, xml.replace(from, to))).toEqual([expect.stringContaining(field)]);
});

describe("random scenarios agree exactly with ns-3", () => {
  const isPresent = hasNs3();
  const cases = Array.from({ length: 48 }, (_, at) => ({
    seed: at + 1,
    cycles: at >= 36,
    ipv6: at >= 24 && at < 36,
  }));
  test.for(cases)("seed $seed, cycles $cycles, IPv6 $ipv6", ({ seed, ...options }, context) => {
    requireSystem(context, isPresent, NS3_ADVICE);
    const scenario = randomScenario(seed, options);
    expect(compareXml(runInNs3(scenario), runInPacketloom(scenario))).toEqual([]);
  });
});

test("the manual's example of TCP through a fragmenting router", () => {
  const [flow] = readFlows(runInPacketloom(JSON.parse(read("close/tcp-fragmented.json")))).values();
  expect(flow).toMatchObject({ flowId: "1", txPackets: "3735", rxBytes: "2149400", timesForwarded: "7466" });
  expect(flow.probes).toMatch(/^0:\(3735 2149400 0\) 2:\(7466 2224020 \d+\) 4:\(3735 2149400 \d+\) $/);
});
