import { checkInteger, OptionSet } from "@packetloom/core";
import { heldFor } from "../held-warnings.js";
import type { Packet } from "../packet/packet.js";
import { ErrorModel } from "./error-model.js";

/** Options of the two list models. */
export interface ListErrorModelOptions {
  /** The packets to lose, as whole numbers from 0, in any order. */
  readonly packets?: Iterable<number> | undefined;
}

const OPTIONS = new OptionSet<ListErrorModelOptions>("ListErrorModel", { packets: "other" });

/** Loses the packets whose uids are listed. Resetting it clears the list. */
export class ListErrorModel extends ErrorModel {
  #listed = new Set<number>();

  constructor(input: ListErrorModelOptions = {}) {
    super();
    OPTIONS.check(input, heldFor(this), ![ListErrorModel, ReceiveListErrorModel].includes(new.target));
    const { packets = [] } = input;
    this.packets = packets;
  }

  /** The list. Setting it replaces the list. */
  get packets(): number[] {
    return [...this.#listed];
  }

  set packets(packets: Iterable<number>) {
    this.#listed = new Set(Array.from(packets, (number) => checkInteger("a listed packet", number)));
  }

  /** The number under which a packet may be listed. */
  protected numberOf(packet: Packet): number {
    return packet.uid;
  }

  protected override doCorrupt(packet: Packet): boolean {
    return this.#listed.has(this.numberOf(packet));
  }

  protected override doReset(): void {
    this.#listed.clear();
  }
}

/** Loses the packets whose positions in order of arrival, from 0, are listed. Resetting it clears the list; the count goes on. */
export class ReceiveListErrorModel extends ListErrorModel {
  #arrivals = 0;

  protected override numberOf(): number {
    return this.#arrivals++;
  }
}
