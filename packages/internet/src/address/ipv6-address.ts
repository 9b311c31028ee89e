import { IpAddress } from "./ip-address.js";

/** The URL standard reads every form of RFC 4291 §2.2, and writes that of RFC 5952. */
function canonical(text: string): string | undefined {
  const url = `http://[${text}]`;
  return /^[\da-f:.]+$/i.test(text) && URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : undefined;
}

function groupsOf(bytes: Uint8Array): number[] {
  if (bytes.length !== 16) throw new RangeError(`an IPv6 address has 16 bytes, not ${bytes.length}`);
  const groups: number[] = [];
  for (let at = 0; at < 16; at += 2) groups.push(((bytes[at] as number) << 8) | (bytes[at + 1] as number));
  return groups;
}

/** An IPv6 address. */
export class Ipv6Address extends IpAddress {
  /** :: */
  static readonly ANY: Ipv6Address = new Ipv6Address(new Uint8Array(16));
  /** ::1 */
  static readonly LOOPBACK: Ipv6Address = Ipv6Address.fromBigInt(1n);
  /** ff02::1, every node on a link. */
  static readonly ALL_NODES: Ipv6Address = Ipv6Address.fromBigInt((0xff02n << 112n) + 1n);

  /** @param bytes Its 16 bytes, which are copied. */
  constructor(bytes: Uint8Array) {
    const groups = groupsOf(bytes);
    super(
      String.fromCharCode(...groups),
      groups.reduce((hash, group) => Math.imul(hash ^ group, 0x01000193), 0x811c9dc5),
    );
  }

  /** Reads text such as `"fd00:1::2"`. */
  static parse(text: string): Ipv6Address {
    const short = canonical(text);
    if (short === undefined) throw new RangeError(`"${text}" is not an IPv6 address, such as fd00:1::2`);
    const [head = [], tail = []] = short.split("::").map((half) => half.split(":").filter(Boolean));
    const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
    return Ipv6Address.fromBigInt(BigInt(`0x${groups.map((group) => group.padStart(4, "0")).join("")}`));
  }

  /** The address whose 128 bits are `value`. */
  static fromBigInt(value: bigint): Ipv6Address {
    if (value < 0n || value >> 128n > 0n) throw new RangeError(`${value} does not fit in an IPv6 address`);
    return new Ipv6Address(
      Uint8Array.from({ length: 16 }, (_, at) => Number((value >> BigInt(120 - 8 * at)) & 255n)),
    );
  }

  override get version(): 6 {
    return 6;
  }

  override get isUnspecified(): boolean {
    return this.equals(Ipv6Address.ANY);
  }

  override get isLoopback(): boolean {
    return this.equals(Ipv6Address.LOOPBACK);
  }

  override get isMulticast(): boolean {
    return this.#group(0) >> 8 === 0xff;
  }

  /** Whether it is in fe80::/10, and so means something on one link only. */
  get isLinkLocal(): boolean {
    return this.#group(0) >> 6 === 0x3fa;
  }

  override masked(length: number): this {
    const keep = (byte: number, at: number): number =>
      byte & (0xff00 >> Math.min(8, Math.max(0, length - 8 * at)));
    return new Ipv6Address(this.toBytes().map(keep)) as this;
  }

  override toBytes(): Uint8Array {
    const bytes = new Uint8Array(16);
    for (let at = 0; at < 16; at++) bytes[at] = this.#group(at >> 1) >> (at % 2 ? 0 : 8);
    return bytes;
  }

  override toString(): string {
    return canonical(Array.from({ length: 8 }, (_, at) => this.#group(at).toString(16)).join(":")) as string;
  }

  #group(index: number): number {
    return (this.key as string).charCodeAt(index);
  }
}
