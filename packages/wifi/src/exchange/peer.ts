import type { MacAddress } from "@packetloom/network";
import type { RateControl } from "../rate-control/rate-control.js";
import type { Lane } from "./lane.js";
import type { ReorderBuffer } from "./reorder-buffer.js";

/** What a radio knows of one other radio, or of one group. The lists are by traffic identifier. */
export class Peer {
  readonly address: MacAddress;
  readonly lanes: (Lane | undefined)[] = [];
  /** Of the last frame received, to tell a repeat by. */
  readonly lastSequences: (number | undefined)[] = [];
  readonly buffers: (ReorderBuffer | undefined)[] = [];
  rateControl: RateControl | undefined;

  constructor(address: MacAddress) {
    this.address = address;
  }
}
