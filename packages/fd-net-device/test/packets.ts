// Packets as a real host might send them, built by hand from the RFCs' layouts.
import { toIpAddress } from "packetloom";

export const words = (...values) => values.flatMap((value) => [value >> 8, value & 255]);
const bytesOf = (address) => [...toIpAddress(address).toBytes()];

function checksum(bytes) {
  const sum = bytes.reduce((total, byte, at) => total + (at % 2 ? byte : 256 * byte), 0) % 0xffff;
  return words(sum === 0 ? 0xffff : 0xffff - sum);
}

export function udp(from, to, sourcePort, port, payload = [1, 2, 3, 4]) {
  const start = words(sourcePort, port, 8 + payload.length);
  const pseudo = [...bytesOf(from), ...bytesOf(to), ...words(17, 8 + payload.length)];
  return [...start, ...checksum([...pseudo, ...start, ...payload]), ...payload];
}

/** An IP packet of the addresses' version. In IPv6, extension headers are a part of `body`. */
export function ip(from, to, protocol, body, { ttl = 64, id = 1, fragment = 0 } = {}) {
  const addresses = [...bytesOf(from), ...bytesOf(to)];
  if (from.includes(":")) return [0x60, 0, 0, 0, ...words(body.length), protocol, ttl, ...addresses, ...body];
  const start = [0x45, 0, ...words(20 + body.length, id, fragment), ttl, protocol];
  return [...start, ...checksum([...start, ...addresses]), ...addresses, ...body];
}

export const datagram = (from, to, sourcePort, port, options) =>
  ip(from, to, 17, udp(from, to, sourcePort, port), options);

/** An Ethernet frame to a MAC address, with a VLAN tag if `tag` is given. */
export function frame(mac, packet, tag) {
  const type = words(...(tag === undefined ? [] : [0x8100, tag]), packet[0] >> 4 === 6 ? 0x86dd : 0x0800);
  return Buffer.from([
    ...Buffer.from(String(mac).replaceAll(":", ""), "hex"),
    2,
    0,
    0,
    0,
    0,
    0x99,
    ...type,
    ...packet,
  ]);
}

const options = (next, type) => [next, 0, type, 4, 0, 0, 0, 0];
const routing = (next, left) => [next, 0, 253, left, 0, 0, 0, 0];
const fragment = (next, place, id) => [next, 0, ...words(place, 0, id)];

/** IPv6 packets for a host whose UDP port 9 is closed, and the ICMPv6 `[type, code, pointer]` that RFC 8200 §4 has it answer. */
export function oddIpv6Packets(from, to) {
  const body = udp(from, to, 1000, 9, Array(16).fill(7));
  const inner = [...options(17, 0x9e), ...body];
  const one = (first, ...headers) => [ip(from, to, first, [...headers.flat(), ...body])];
  const DELIVERED = [1, 4, 0];
  return [
    ["Next Header 59", one(59), null],
    ["Next Header 59 after options", one(60, options(59, 1)), null],
    ["an unknown header", one(253), [4, 1, 6]],
    ["an unknown header after two others", one(0, options(60, 1), options(253, 1)), [4, 1, 48]],
    ["hop-by-hop options that do not come first", one(60, options(0, 1), options(17, 1)), [4, 1, 40]],
    ["an option that may be skipped", one(60, options(17, 0x1e)), DELIVERED],
    ["an option that says to discard", one(60, options(17, 0x5e)), null],
    ["an option that says to answer", one(60, options(17, 0x9e)), [4, 2, 42]],
    ["an option that says to answer a unicast", one(0, options(60, 1), options(17, 0xde)), [4, 2, 50]],
    ["an unknown hop-by-hop option", one(0, options(17, 0x9e)), [4, 2, 42]],
    ["an option that is longer than its header", one(60, [17, 0, 0x1e, 9, 0, 0, 0, 0]), null],
    ["a routing header with no segments left", one(43, routing(17, 0)), DELIVERED],
    ["a routing header with segments left", one(43, routing(17, 1)), [4, 0, 42]],
    ["options after an atomic fragment", one(44, fragment(60, 0, 1), options(17, 0x1e)), DELIVERED],
    [
      "a fragment of an odd length",
      [ip(from, to, 44, [...fragment(17, 1, 2), ...body.slice(0, 20)])],
      [4, 0, 4],
    ],
    [
      "an unknown option inside fragments",
      [
        ip(from, to, 44, [...fragment(60, 1, 3), ...inner.slice(0, 24)]),
        ip(from, to, 44, [...fragment(60, 24, 3), ...inner.slice(24)]),
      ],
      [4, 2, 42],
    ],
  ];
}

/** The `[type, code, pointer]` of a frame that holds an ICMPv6 error. */
export function errorIn(bytes) {
  const isError = bytes.readUint16BE(12) === 0x86dd && bytes[20] === 58 && bytes[54] < 128;
  return isError ? [bytes[54], bytes[55], bytes.readUint32BE(58)] : undefined;
}
