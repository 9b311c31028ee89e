import { type Header, MacAddress, readUint, writeUint } from "@packetloom/network";
import { Ipv4Address } from "../address/ipv4-address.js";

const SIZE = 28;
/** Ethernet, IPv4, and the lengths of their addresses. */
const PREAMBLE = 0x000108000604;
const REQUEST = 1;
const REPLY = 2;

/** What an ARP message is made from. */
export interface ArpFields {
  readonly isRequest: boolean;
  readonly senderMac: MacAddress;
  readonly senderAddress: Ipv4Address;
  readonly targetMac: MacAddress;
  readonly targetAddress: Ipv4Address;
}

/** An ARP message for IPv4 on Ethernet (RFC 826). */
export class ArpHeader implements Header, ArpFields {
  readonly size: number = SIZE;
  readonly isRequest: boolean;
  readonly senderMac: MacAddress;
  readonly senderAddress: Ipv4Address;
  readonly targetMac: MacAddress;
  readonly targetAddress: Ipv4Address;

  constructor(fields: ArpFields) {
    this.isRequest = fields.isRequest;
    this.senderMac = fields.senderMac;
    this.senderAddress = fields.senderAddress;
    this.targetMac = fields.targetMac;
    this.targetAddress = fields.targetAddress;
  }

  /** Reads the message at the start of `bytes`; undefined if it is malformed. */
  static read(bytes: Uint8Array): ArpHeader | undefined {
    if (bytes.length < SIZE || readUint(bytes, 0, 6) !== PREAMBLE) return undefined;
    const operation = readUint(bytes, 6, 2);
    if (operation !== REQUEST && operation !== REPLY) return undefined;
    return new ArpHeader({
      isRequest: operation === REQUEST,
      senderMac: new MacAddress(readUint(bytes, 8, 6)),
      senderAddress: new Ipv4Address(readUint(bytes, 14, 4)),
      targetMac: new MacAddress(readUint(bytes, 18, 6)),
      targetAddress: new Ipv4Address(readUint(bytes, 24, 4)),
    });
  }

  write(bytes: Uint8Array): void {
    writeUint(bytes, 0, 6, PREAMBLE);
    writeUint(bytes, 6, 2, this.isRequest ? REQUEST : REPLY);
    writeUint(bytes, 8, 6, this.senderMac.value);
    writeUint(bytes, 14, 4, this.senderAddress.value);
    writeUint(bytes, 18, 6, this.targetMac.value);
    writeUint(bytes, 24, 4, this.targetAddress.value);
  }

  toString(): string {
    return this.isRequest
      ? `ARP who has ${this.targetAddress}, asks ${this.senderAddress}`
      : `ARP ${this.senderAddress} is at ${this.senderMac}`;
  }
}
