import {
  carriesData,
  filterFlows,
  labelFlow,
  type SavedFlow,
  type SavedResult,
  type WorkloadResult,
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

/** The same for a row of a workload. A transfer has no id. */
const TRANSFER_FIELDS: Readonly<Record<string, (workload: WorkloadResult, row: number) => unknown[]>> = {
  from: ({ transfers }, row) => [transfers.from[row]],
  to: ({ transfers }, row) => [transfers.to[row]],
  protocol: () => ["tcp", 6],
  port: ({ port }) => [port],
};

interface Test {
  readonly ofFlow: (flow: SavedFlow) => boolean;
  readonly ofTransfer: (workload: WorkloadResult, row: number) => boolean;
}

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
  const fits = (values: readonly unknown[] = []): boolean =>
    values.some((value) => wanted.has(String(value)));
  const test: Test = {
    ofFlow: (flow) => fits(field(flow)),
    ofTransfer: (workload, row) => fits(TRANSFER_FIELDS[key]?.(workload, row)),
  };
  return [...earlier, test];
}

export function addFilterFlags(command: Command): Command {
  return command
    .option("--data-only", "leave out ICMP, and TCP flows that only acknowledge")
    .option(
      "--where <key=values>",
      `keep only such flows and transfers, by ${Object.keys(FIELDS).join(", ")}; may be repeated`,
      addTest,
    );
}

function filterTransfers(workload: WorkloadResult, tests: readonly Test[]): WorkloadResult {
  const isKept = workload.transfers.start.map((_, row) =>
    tests.every((test) => test.ofTransfer(workload, row)),
  );
  if (isKept.every(Boolean)) return workload;
  const columns = Object.entries<readonly unknown[]>(workload.transfers);
  const transfers = Object.fromEntries(
    columns.map(([name, column]) => [name, column.filter((_, row) => isKept[row])]),
  );
  // The load was that of all of them.
  return {
    ...workload,
    offeredLoad: undefined,
    transfers: transfers as unknown as WorkloadResult["transfers"],
  };
}

export function applyFilters(result: SavedResult, { dataOnly, where = [] }: FilterFlags): SavedResult {
  if (!dataOnly && where.length === 0) return result;
  const workloads = result.workloads?.map((workload) => filterTransfers(workload, where));
  return filterFlows(
    { ...result, ...(workloads && { workloads }) },
    (flow) => (!dataOnly || carriesData(flow)) && where.every((test) => test.ofFlow(flow)),
  );
}
