import { expect, test } from "vitest";
import { hasNs3, NS3_ADVICE } from "../ns3/runner.js";
import { runInNs3, runInPacketloom } from "../ns3/side-by-side.js";
import { averageOf, DELAY_TOLERANCE, totalsIn, wirelessCases } from "../ns3/wireless.js";
import { requireSystem } from "../system-tools.js";

const CASES = wirelessCases();

test.each(CASES)(
  "$name is within its tolerance of ns-3.37's stored result",
  ({ scenario, bytes, delay, tolerance }) => {
    const ours = averageOf(scenario, runInPacketloom);
    expect(Math.abs(ours.bytes - bytes)).toBeLessThanOrEqual(tolerance * bytes);
    if (!Number.isNaN(delay)) expect(Math.abs(ours.delay / delay - 1)).toBeLessThanOrEqual(DELAY_TOLERANCE);
  },
);

test("the wireless runner gives a stored result again", (context) => {
  requireSystem(context, hasNs3(), NS3_ADVICE);
  const { scenario, bytes, tolerance } = CASES.find(({ name }) => name === "pair-a6");
  expect(Math.abs(totalsIn(runInNs3(scenario), scenario).bytes / bytes - 1)).toBeLessThan(tolerance);
}, 300_000);
