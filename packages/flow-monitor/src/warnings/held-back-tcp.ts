import { formatDataRate, type WarningSink } from "@packetloom/core";
import { count } from "../format/text-layout.js";
import type { FlowRecord } from "../monitor/flow-record.js";
import type { FlowStats } from "../result/result.js";
import { summarizeFlow } from "../result/summary.js";
import { LinkLoads } from "./link-loads.js";
import { nameOf } from "./naming.js";

/** Below these uses of its fullest link, a path had room to spare. A window that reacts to loss never fills one wholly. */
const [ROOM_DESPITE_LOSS, ROOM_WITHOUT_LOSS] = [0.7, 0.85];
/** Each takes a pass over the flows that share its links. */
const MOST_EXAMINED = 1000;

/** Warns of TCP flows that were slow because of their sender's settings, and not of the network. */
export function warnOfHeldBackTcp(
  flows: readonly FlowStats[],
  records: readonly FlowRecord[],
  sink: WarningSink,
): void {
  let loads: LinkLoads | undefined;
  let examined = 0;
  const hadRoom = (at: number, rate: number, fullFrom: number): boolean => {
    if (examined++ >= MOST_EXAMINED) return false;
    loads ??= new LinkLoads(records);
    const use = loads.highestUse(records[at] as FlowRecord, rate);
    // Where the links cannot be told, a full one still shows as a queue.
    const flow = flows[at] as FlowStats;
    return use === undefined
      ? (summarizeFlow(flow).meanDelay ?? 0) < 1.5 * (flow.minDelay ?? 0)
      : use < fullFrom;
  };
  for (const [at, flow] of flows.entries()) {
    const stats = records[at]?.flow.connection?.stats;
    if (stats === undefined || stats.acknowledgedBytes === 0) continue;
    const own =
      flow.losses.find(({ node, reason }) => node === flow.from && reason === "queue-full")?.packets ?? 0;
    const { bufferLimitedBytes: bytes, bufferLimitedTime: time } = stats;
    if (2 * bytes > stats.acknowledgedBytes && time > 0) {
      // Slow start is left out of this rate, since no buffer would have shortened it.
      if (hadRoom(at, (bytes * 8e9) / time, ROOM_WITHOUT_LOSS))
        sink.warn(
          "buffer-limits-tcp",
          `${nameOf(flow)} gets only ${formatDataRate(summarizeFlow(flow).throughput ?? 0)}, since TCP's buffer limits it, and not the network; raise buffer at both ends to twice the path's rate times its round trip, and keep windowScaling on`,
        );
    } else if (2 * own > flow.lostPackets) {
      const rate = summarizeFlow(flow).throughput ?? 0;
      if (hadRoom(at, rate, ROOM_DESPITE_LOSS))
        sink.warn(
          "sender-overflows-own-queue",
          `${nameOf(flow)} gets only ${formatDataRate(rate)}, since it lost ${count(own)} packets in the queue of its sender's own device, where a real host would wait; give that link a longer queue, of its rate times the round trip, or set profile: linux or pacing: true`,
        );
    }
  }
}
