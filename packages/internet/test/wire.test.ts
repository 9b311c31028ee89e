import { Simulator } from "@packetloom/core";
import {
  ArpHeader,
  IcmpHeader,
  InternetStackHelper,
  IpLayer,
  Ipv4Address,
  Ipv4AddressHelper,
  Ipv4Header,
  Ipv6Address,
  Ipv6AddressHelper,
  Ipv6Header,
  PingSocket,
  TcpHeader,
  TcpListener,
  TcpSocket,
  UdpHeader,
  UdpSocket,
} from "@packetloom/internet";
import { CsmaHelper, createNodes, MacAddress, Packet, PointToPointHelper } from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const uint = (bits) => fc.integer({ min: 0, max: 2 ** bits - 1 });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const ipv4 = uint(32).map((value) => new Ipv4Address(value));
const ipv6 = fc.ipV6().map(Ipv6Address.parse);

function build(payload, ...headers) {
  const packet = new Packet({ uid: 0 }, payload);
  for (const header of headers) packet.addHeader(typeof header === "function" ? header(packet.size) : header);
  return packet;
}

test("an IPv4 header's checksum is the one that RFC 1071's sum gives", () => {
  const [source, destination] = ["192.168.0.1", "192.168.0.199"].map(Ipv4Address.parse);
  const header = new Ipv4Header({
    source,
    destination,
    protocol: 17,
    ttl: 64,
    tos: 0,
    payloadSize: 95,
    dontFragment: true,
  });
  // 4500 + 0073 + 4000 + 4011 + c0a8 + 0001 + c0a8 + 00c7 = 2479c; 479c + 2 = 479e; its complement is b861.
  expect(Buffer.from(build(95, header).toBytes()).toString("hex", 0, 20)).toBe(
    "45000073000040004011b861c0a80001c0a800c7",
  );
});

test.each([
  ["2001:0DB8:0:0:1:0:0:1", "2001:db8::1:0:0:1"],
  ["2001:db8:0:1:1:1:1:1", "2001:db8:0:1:1:1:1:1"],
  ["0::0", "::"],
])("%s is written as RFC 5952 says", (text, canonical) =>
  expect(String(Ipv6Address.parse(text))).toBe(canonical),
);

test.each(["1::2::3", "fd00::1]/x", "12345::", "fd00"])("%s is no IPv6 address", (text) =>
  expect(() => Ipv6Address.parse(text)).toThrow("not an IPv6"),
);

describe.each([
  ["IPv4", Ipv4Header, ipv4],
  ["IPv6", Ipv6Header, ipv6],
])("over %s", (_, Header, address) => {
  const ip = fc.record({
    source: address,
    destination: address,
    ttl: uint(8),
    tos: uint(8),
    identification: uint(16),
  });

  test("a fragment's header round-trips", () => {
    fc.assert(
      fc.property(
        ip,
        fc.integer({ min: 1, max: 8000 }),
        fc.boolean(),
        fc.nat(100),
        (fields, eighths, moreFragments, payloadSize) => {
          const all = { ...fields, protocol: 17, fragmentOffset: 8 * eighths, moreFragments, payloadSize };
          const bytes = build(payloadSize, new Header(all)).toBytes();
          expect(Header.read(bytes)).toMatchObject(all);
          expect(build(payloadSize, Header.read(bytes)).toBytes()).toEqual(bytes);
        },
      ),
    );
  });

  const tcpFields = {
    sourcePort: uint(16),
    destinationPort: uint(16),
    sequence: uint(32),
    acknowledgment: uint(32),
    flags: uint(8),
    window: uint(16),
    timestamp: uint(32),
    timestampEcho: uint(32),
  };
  const edges = fc
    .array(fc.tuple(uint(32), uint(32)), { minLength: 1, maxLength: 3 })
    .map((blocks) => blocks.flat());
  const synOptions = fc.record({
    mss: uint(16),
    windowScale: maybe(fc.nat(14)),
    sackPermitted: fc.constant(true),
  });
  const tcp = fc.oneof(
    fc.record({ ...tcpFields, sackEdges: maybe(edges) }),
    fc.record({ ...tcpFields, synOptions }),
  );

  test.each([
    ["UDP", 17, fc.tuple(uint(16), uint(16)).map((ports) => new UdpHeader(...ports))],
    ["TCP", 6, tcp.map((fields) => new TcpHeader(fields))],
    [
      "ICMP",
      Header === Ipv4Header ? 1 : 58,
      fc.tuple(uint(8), uint(8), uint(32)).map((fields) => new IcmpHeader(...fields)),
    ],
  ])("%s round-trips, and a flipped bit of payload fails the checksum", (_, protocol, headers) => {
    fc.assert(
      fc.property(ip, headers, fc.uint8Array({ minLength: 1 }), fc.nat(7), (fields, header, payload, bit) => {
        const bytes = build(
          payload,
          header,
          (payloadSize) => new Header({ ...fields, protocol, payloadSize }),
        ).toBytes();
        const outer = Header.read(bytes);
        const packet = build(bytes.slice(outer.size));
        expect(header.constructor.decode(packet, outer)).toBeUndefined();
        expect([packet.outerHeader, packet.payload]).toEqual([header, payload]);
        bytes[bytes.length - 1] ^= 1 << bit;
        expect(header.constructor.decode(build(bytes.subarray(outer.size)), outer)).toBe("bad-checksum");
      }),
    );
  });
});

test("ARP round-trips", () => {
  const mac = uint(48).map((value) => new MacAddress(value));
  const message = fc.record({
    isRequest: fc.boolean(),
    senderMac: mac,
    senderAddress: ipv4,
    targetMac: mac,
    targetAddress: ipv4,
  });
  fc.assert(
    fc.property(
      message,
      (fields) =>
        void expect(ArpHeader.read(build(0, new ArpHeader(fields)).toBytes())).toEqual(new ArpHeader(fields)),
    ),
  );
});

describe.each(["point-to-point", "csma"])("bytes fed to a %s device", (kind) => {
  /** A dual-stack pair in mid-conversation, and the frames that the second node has had so far. */
  function busyPair() {
    const simulator = new Simulator();
    const nodes = createNodes(simulator, 2);
    new InternetStackHelper({ ip: "dual" }).install(nodes);
    const options = { rate: "1Gbps", delay: "1ms" };
    const devices =
      kind === "csma"
        ? new CsmaHelper(options).install(nodes)
        : new PointToPointHelper(options).install(...nodes);
    const packets = [];
    devices[1].macRx.connect((frame) => {
      const packet = frame.copy();
      packets.push({ protocol: packet.removeHeader(Object).protocol, bytes: packet.toBytes() });
    });
    new TcpListener(nodes[1], { localPort: 80, onConnection: (socket) => socket.write(5000) });
    for (const helper of [new Ipv4AddressHelper(), new Ipv6AddressHelper()]) {
      const [near, far] = helper.assign(devices);
      const socket = new TcpSocket(nodes[0]);
      socket.connect(far, 80);
      socket.write(3000);
      new UdpSocket(nodes[0]).sendTo(2000, far, 9);
      new UdpSocket(nodes[1]).sendTo(10, near, 9);
      new PingSocket(nodes[0], far).send(1, 10);
    }
    simulator.run({ until: "20ms" });
    const drops = [];
    nodes[1].deviceDrop.connect((_, reason) => drops.push(reason));
    for (const ip of nodes[1].findAll(IpLayer))
      ip.drop.connect((_header, _packet, reason) => drops.push(reason));
    return { simulator, devices, packets, drops };
  }

  test("that are noise are a counted drop", () => {
    const { devices, drops } = busyPair();
    fc.assert(
      fc.property(
        fc.constantFrom([], [0, 0x21], [0, 0x57, 0x60], [0, 0x21, 0x45]),
        fc.uint8Array({ maxLength: 120, size: "max" }),
        (start, noise) => {
          devices[1].receive(build(Uint8Array.of(...start, ...noise)));
          expect(drops.splice(0).length).toBe(1);
        },
      ),
      { numRuns: 500 },
    );
  });

  /** Makes the checksums right again where it can, so that damage reaches the code behind them. */
  function mend(bytes) {
    const sum = (part, initial) =>
      0xffff - (part.reduce((total, byte, at) => total + (at % 2 ? byte : 256 * byte), initial) % 0xffff);
    const put = (at, part, initial = 0) => {
      if (at + 2 > bytes.length) return;
      bytes.fill(0, at, at + 2);
      const value = sum(part, initial);
      bytes.set([value >> 8, value], at);
    };
    const isV4 = bytes[0] >> 4 === 4;
    const [size, protocol, addresses] = isV4
      ? [20, bytes[9], bytes.subarray(12, 20)]
      : [40, bytes[6], bytes.subarray(8, 40)];
    if (isV4) put(10, bytes.subarray(0, 20));
    const pseudo = protocol === 1 ? 0 : 0xffff - sum(addresses, protocol + bytes.length - size);
    put(size + ({ 6: 16, 17: 6 }[protocol] ?? 2), bytes.subarray(size), pseudo);
  }

  test("that are damaged traffic with right checksums never throw or hang", () => {
    // Byte 6 is IPv6's next header, and a way into all of its extension headers.
    const place = fc.oneof({ arbitrary: fc.nat(100), weight: 9 }, { arbitrary: fc.constant(6), weight: 1 });
    const damage = fc.tuple(
      fc.nat(),
      fc.array(fc.tuple(place, fc.oneof(uint(8), fc.constantFrom(0, 1, 43, 44, 60, 255))), {
        maxLength: 3,
      }),
      maybe(fc.nat(90)),
    );
    const reasons = new Set();
    fc.assert(
      fc.property(fc.array(damage, { minLength: 40, maxLength: 40 }), (damages) => {
        const { simulator, devices, packets, drops } = busyPair();
        for (const [which, changes, length] of damages) {
          const { protocol, bytes } = packets[which % packets.length];
          const damaged = bytes.slice(0, which % 4 ? undefined : length);
          for (const [at, value] of changes) damaged[at] = value;
          mend(damaged);
          devices[0].send(build(damaged), devices[1].address, protocol);
        }
        expect(simulator.run()).toBe("idle");
        for (const reason of drops) reasons.add(reason);
      }),
      { numRuns: Number(process.env.PROPERTY_RUNS ?? 150) },
    );
    expect([...reasons]).toEqual(
      expect.arrayContaining(["malformed", "unknown-protocol", "fragment-timeout", "unknown-option"]),
    );
  });
});
