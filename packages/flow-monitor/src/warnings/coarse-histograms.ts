import type { WarningSink } from "@packetloom/core";
import { count } from "../format/text-layout.js";
import type { MonitorSettings } from "../monitor/options.js";
import type { FlowStats } from "../result/result.js";
import { MOST_BINS } from "../statistics/histogram.js";
import { nameOf } from "./naming.js";

export function warnOfCoarseHistograms(
  flows: readonly FlowStats[],
  settings: MonitorSettings,
  sink: WarningSink,
): void {
  for (const name of ["delay", "jitter", "flowInterruptions"] as const) {
    const [histogram, width] = [`${name}Histogram`, `${name}BinWidth`] as const;
    for (const flow of flows) {
      if (flow[histogram].binWidth === settings[width]) continue;
      sink.warn(
        "histogram-coarsened",
        `the ${histogram} of ${nameOf(flow)} has wider bins than were asked for, since it would have had over ${count(MOST_BINS)}; raise ${width}`,
      );
    }
  }
}
