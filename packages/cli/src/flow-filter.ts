import {
  carriesData,
  filterFlows,
  labelFlow,
  type SavedFlow,
  type SavedResult,
} from "@packetloom/flow-monitor";
import { type Command, InvalidArgumentError } from "commander";

/** What each key of `--where` may equal. */
const FIELDS: Readonly<Record<string, (flow: SavedFlow) => unknown[]>> = {
  id: (flow) => [flow.flowId],
  from: (flow) => [flow.from, flow.key.sourceAddress],
  to: (flow) => [flow.to, flow.key.destinationAddress],
  protocol: (flow) => [labelFlow(flow).protocol, flow.key.protocol],
  port: (flow) => [flow.key.destinationPort],
};

type Test = (flow: SavedFlow) => boolean;

/** The flags that leave flows out. */
export interface FilterFlags {
  readonly dataOnly?: boolean;
  readonly where?: readonly Test[];
}

function addTest(text: string, earlier: readonly Test[] = []): Test[] {
  const [, key = "", list = ""] = /^(\w+)=(.+)$/s.exec(text) ?? [];
  const field = Object.hasOwn(FIELDS, key) && FIELDS[key];
  if (!field)
    throw new InvalidArgumentError(
      `Write KEY=VALUE,VALUE, where the key is one of ${Object.keys(FIELDS).join(", ")}.`,
    );
  const wanted = new Set(list.split(","));
  return [...earlier, (flow): boolean => field(flow).some((value) => wanted.has(String(value)))];
}

export function addFilterFlags(command: Command): Command {
  return command
    .option("--data-only", "leave out ICMP, and TCP flows that only acknowledge")
    .option(
      "--where <key=values>",
      `keep only such flows, by ${Object.keys(FIELDS).join(", ")}; may be repeated`,
      addTest,
    );
}

export function applyFilters(result: SavedResult, { dataOnly, where = [] }: FilterFlags): SavedResult {
  const tests = dataOnly ? [carriesData, ...where] : where;
  return tests.length === 0 ? result : filterFlows(result, (flow) => tests.every((test) => test(flow)));
}
