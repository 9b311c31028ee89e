import type { StreamSet, TraceSource } from "@packetloom/core";
import type { ErrorModel } from "../error-model/error-model.js";
import type { QueueDisc } from "../queue-disc/queue-disc.js";
import type { ProtocolHandler } from "./net-device.js";

/** A protocol's EtherType, and what takes its packets. */
export interface HandlerEntry {
  readonly protocol: number;
  readonly handler: ProtocolHandler;
}

/** What most devices of a large network lack. Without it, a device is small, and a hop has one field to test. */
export class Fittings {
  errorModel: ErrorModel | undefined;
  queueDisc: QueueDisc | undefined;
  isDraining = false;
  madeRoom: TraceSource<[]> | undefined;
  streams: StreamSet | undefined;
  /** All of them, if there are several. */
  handlers: readonly HandlerEntry[] | undefined;
}
