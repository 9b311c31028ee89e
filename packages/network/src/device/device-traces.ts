import { TraceSource } from "@packetloom/core";
import type { Packet } from "../packet/packet.js";

/** A trace source that passes a whole frame, link header included. */
export type FrameTrace = TraceSource<[frame: Packet]>;

/**
 * A device's trace sources, made when one is first asked for. Forwarding is bound by cache misses,
 * and an untraced device then has one field to test where it would have eleven objects to load.
 */
export class DeviceTraces {
  readonly macTx: FrameTrace = new TraceSource();
  readonly macTxDrop: FrameTrace = new TraceSource();
  readonly macRx: FrameTrace = new TraceSource();
  readonly macPromiscRx: FrameTrace = new TraceSource();
  readonly phyTxBegin: FrameTrace = new TraceSource();
  readonly phyTxEnd: FrameTrace = new TraceSource();
  readonly phyTxDrop: FrameTrace = new TraceSource();
  readonly phyRxEnd: FrameTrace = new TraceSource();
  readonly phyRxDrop: FrameTrace = new TraceSource();
  readonly sniffer: FrameTrace = new TraceSource();
  readonly promiscSniffer: FrameTrace = new TraceSource();
}
