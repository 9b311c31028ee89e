import { parseTime } from "@packetloom/core";
import type { ScenarioPath } from "../problem.js";
import type { SpanSpec } from "../scenario.js";
import type { Checker } from "./checker.js";
import { time } from "./fields.js";

export const span = { start: time, stop: time.optional().describe("By default there is no end") };

export function checkSpan(
  checker: Checker,
  { start, stop }: SpanSpec,
  path: ScenarioPath,
  owner = "the",
): void {
  if (stop !== undefined && parseTime(stop) < parseTime(start))
    checker.report([...path, "stop"], `${stop} is before ${owner} start, ${start}`);
}
