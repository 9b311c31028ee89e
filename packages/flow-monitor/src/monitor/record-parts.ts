import type { Node } from "@packetloom/network";
import type { ConnectionRecord } from "../details/connection-record.js";
import type { PayloadMeter } from "../details/payload-meter.js";
import type { LossReason } from "../result/result.js";

/** What a record needs of its flow. */
export interface RecordedFlow {
  readonly id: number;
  readonly classifier: {
    readonly name: string;
    readonly tag: object;
    meterPayload(flow: RecordedFlow): PayloadMeter | undefined;
  };
  readonly connection: ConnectionRecord | undefined;
}

/** What a record needs of a probe. */
export interface RecordingProbe {
  readonly index: number;
  readonly node: Node;
  reasonCode(reason: LossReason): number;
}

/** What a record needs of a packet that has arrived. */
export interface Receipt {
  /** In nanoseconds. */
  readonly sentAt: number;
  /** Its place among its flow's packets, in order of sending. */
  readonly number: number;
  readonly timesForwarded: number;
}
