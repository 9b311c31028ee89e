import type { DistributionSpec } from "../build/period.js";
import type { CongestionSpec, FlowBase, FlowSpec, TcpSpec } from "../scenario.js";

/** Bytes, the path of a file of sizes, or a distribution of bytes. */
export type SizesSpec = number | string | DistributionSpec<number>;

/** Names and patterns, as they were written. */
export type Names = string | string[];

/** An entry of `flows` that stands for many TCP transfers. `FlowSpec` leaves these out, since programs rely on its `from` and `to`. */
export type WorkloadSpec = Omit<FlowBase, "from"> & {
  port: number;
  congestion: CongestionSpec;
  tcp?: Partial<TcpSpec> | undefined;
  sizeClasses?: number[] | undefined;
  monitored?: boolean | undefined;
} & (
    | { type: "workload"; among: Names; load: number; sizes: SizesSpec; count?: number | undefined }
    | {
        type: "incast";
        from: Names;
        to: Names;
        sizes: SizesSpec;
        fanIn?: number | undefined;
        interval?: string | undefined;
        count?: number | undefined;
      }
    | { type: "replay"; path: string; timeUnit?: "s" | "ms" | "us" | "ns" | undefined }
  );

const TYPES: readonly string[] = ["workload", "incast", "replay"] satisfies WorkloadSpec["type"][];

/** The entry itself, if it is a workload. */
export function asWorkload(flow: { readonly type: string }): WorkloadSpec | undefined {
  return TYPES.includes(flow.type) ? (flow as WorkloadSpec) : undefined;
}

/** The workloads among some flows, by their positions. */
export function workloadsIn(flows: readonly FlowSpec[]): Map<number, WorkloadSpec> {
  const found = new Map<number, WorkloadSpec>();
  for (const [at, flow] of flows.entries()) {
    const workload = asWorkload(flow);
    if (workload) found.set(at, workload);
  }
  return found;
}
