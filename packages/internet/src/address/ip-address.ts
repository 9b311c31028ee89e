/** An address of either IP version. It never changes. */
export abstract class IpAddress {
  /** Stands for the address in a `Map` or `Set`. It is equal exactly when the addresses are. */
  readonly key: number | string;
  /** A 32-bit digest of the address. */
  readonly hash: number;

  protected constructor(key: number | string, hash: number) {
    this.key = key;
    this.hash = hash;
  }

  /** Its IP version. */
  abstract get version(): 4 | 6;
  /** Whether it is all zeros. */
  abstract get isUnspecified(): boolean;
  /** Whether it always means the node itself. */
  abstract get isLoopback(): boolean;
  /** Whether it names a multicast group. */
  abstract get isMulticast(): boolean;

  /** The address with all but its first `length` bits cleared. */
  abstract masked(length: number): this;
  /** Its bytes, as on the wire. */
  abstract toBytes(): Uint8Array;
  /** Its usual text form. */
  abstract toString(): string;

  /** Its bits as a number. */
  toBigInt(): bigint {
    return this.toBytes().reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  /** Whether both are the same address. */
  equals(other: IpAddress): boolean {
    return this === other || (this.hash === other.hash && this.key === other.key);
  }
}

/** An address as options take it: an {@link IpAddress}, or its text. */
export type IpAddressLike = IpAddress | string;

/** One end of a conversation. */
export interface Endpoint {
  readonly address: IpAddress;
  readonly port: number;
}
