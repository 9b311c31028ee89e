import { checkInteger, type Simulator } from "@packetloom/core";

const ALL_ONES = 2 ** 48 - 1;

class MacAllocator {
  last = 0;
}

/** Takes the number of the simulation's next address. */
export function reserveMacAddress(simulator: Simulator): number {
  return ++simulator.shared(MacAllocator).last;
}

/** A 48-bit IEEE 802 address. */
export class MacAddress {
  /** ff:ff:ff:ff:ff:ff */
  static readonly BROADCAST: MacAddress = new MacAddress(ALL_ONES);

  /** The 48 bits as a number, first byte highest. */
  readonly value: number = 0;
  /** Whether it names a group of devices: multicast or broadcast. */
  readonly isGroup: boolean;

  constructor(value: number) {
    this.value = checkInteger("a MAC address", value, 0, ALL_ONES);
    this.isGroup = Math.floor(value / 2 ** 40) % 2 === 1;
  }

  /** Reads text such as `"00:00:00:00:00:01"`. */
  static parse(text: string): MacAddress {
    if (!/^[\da-f]{2}([:-][\da-f]{2}){5}$/i.test(text)) {
      throw new RangeError(`"${text}" is not a MAC address; write six bytes, as in 02:00:00:00:00:01`);
    }
    return new MacAddress(Number.parseInt(text.replace(/[:-]/g, ""), 16));
  }

  /** The simulation's next address, counting from 00:00:00:00:00:01. */
  static allocate(simulator: Simulator): MacAddress {
    return new MacAddress(reserveMacAddress(simulator));
  }

  /** Whether it is {@link BROADCAST}. */
  get isBroadcast(): boolean {
    return this.value === ALL_ONES;
  }

  /** Whether both have the same bits. */
  equals(other: MacAddress): boolean {
    return this.value === other.value;
  }

  /** Six bytes in hexadecimal, with colons between. */
  toString(): string {
    return this.value
      .toString(16)
      .padStart(12, "0")
      .replace(/..(?!$)/g, "$&:");
  }
}
