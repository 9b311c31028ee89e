import { checkInteger } from "@packetloom/core";
import { IpAddress } from "./ip-address.js";

/** An IPv4 address. */
export class Ipv4Address extends IpAddress {
  /** 0.0.0.0 */
  static readonly ANY: Ipv4Address = new Ipv4Address(0);
  /** 127.0.0.1 */
  static readonly LOOPBACK: Ipv4Address = new Ipv4Address(0x7f000001);
  /** 255.255.255.255 */
  static readonly BROADCAST: Ipv4Address = new Ipv4Address(0xffffffff);

  /** @param value The 32 bits as a number, first byte highest. */
  constructor(value: number) {
    super(checkInteger("an IPv4 address", value, 0, 0xffffffff) | 0, value | 0);
  }

  /** Reads text such as `"10.0.1.1"`. */
  static parse(text: string): Ipv4Address {
    const parts = String(text).split(".");
    // Leading zeros are refused, since some programs read them as octal.
    if (parts.length !== 4 || !parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256)) {
      throw new RangeError(`"${text}" is not an IPv4 address; write four numbers up to 255, as in 10.0.1.1`);
    }
    return new Ipv4Address(parts.reduce((value, part) => value * 256 + Number(part), 0));
  }

  /** The 32 bits as a number, first byte highest. */
  get value(): number {
    return this.hash >>> 0;
  }

  override get version(): 4 {
    return 4;
  }

  override get isUnspecified(): boolean {
    return this.hash === 0;
  }

  override get isLoopback(): boolean {
    return this.hash >>> 24 === 127;
  }

  override get isMulticast(): boolean {
    return this.hash >>> 28 === 0xe;
  }

  override masked(length: number): this {
    return new Ipv4Address(length === 0 ? 0 : (this.hash & (-1 << (32 - length))) >>> 0) as this;
  }

  override toBytes(): Uint8Array {
    const { hash } = this;
    return Uint8Array.of(hash >>> 24, hash >>> 16, hash >>> 8, hash);
  }

  override toString(): string {
    return [24, 16, 8, 0].map((shift) => (this.hash >>> shift) & 255).join(".");
  }
}
