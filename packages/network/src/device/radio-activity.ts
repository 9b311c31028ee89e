import { TraceSource } from "@packetloom/core";
import type { NetDevice } from "./net-device.js";

/** What a radio reports: a frame that it sends, one that it sends again, and one that it began to receive and could not decode. */
export type RadioEvent = "transmission" | "retry" | "failed-reception";

/** Where a simulation's radios report to its monitors. Get it with `simulator.shared(RadioActivity)`. */
export class RadioActivity {
  /** `amount` is the nanoseconds on the air for a transmission, and else a number of frames. */
  readonly event = new TraceSource<[device: NetDevice, event: RadioEvent, amount: number]>();
  /** Set by a monitor that follows broadcasts to each receiver. A radio then reports a drop at each device that misses one. */
  isWatchingGroups = false;
}
