import { Simulator } from "@packetloom/core";
import {
  InternetStackHelper,
  Ipv4,
  Ipv4AddressHelper,
  Ipv6,
  TcpListener,
  TcpSocket,
  UdpSocket,
} from "@packetloom/internet";
import {
  CsmaHelper,
  createNodes,
  OutageErrorModel,
  PointToPointHelper,
  ROUTING_MESSAGE,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Aodv, Dsdv, installRouting, Olsr } from "../src/index.js";
import { chooseRelays } from "../src/olsr/relays.js";
import { decodeAodv, encodeAodv } from "../src/wire/aodv.js";
import { decodeDsdv, encodeDsdv } from "../src/wire/dsdv.js";
import { decodeOlsr, encodeOlsr } from "../src/wire/olsr.js";

const RING = [
  [0, 1],
  [1, 2],
  [0, 3],
  [3, 4],
  [4, 2],
];
const chain = (hops) => Array.from({ length: hops }, (_, at) => [at, at + 1]);

/** Nodes joined by wires. A link of more than two is a LAN. */
function wired(links, make) {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, 1 + Math.max(...links.flat()));
  new InternetStackHelper().install(nodes);
  const numbering = new Ipv4AddressHelper();
  const wire = { rate: "10Mbps", delay: "100us" };
  const devices = links.map((ends) => {
    const members = ends.map((at) => nodes[at]);
    const made =
      ends.length > 2
        ? new CsmaHelper(wire).install(members)
        : new PointToPointHelper(wire).install(...members);
    numbering.assign(made);
    return made;
  });
  const protocols = installRouting(nodes, make);
  const [received, drops, messages] = [[], [], []];
  for (const node of nodes) {
    new UdpSocket(node, { localPort: 9, onReceive: () => received.push(simulator.now / 1e9) });
    node.get(Ipv4).drop.connect((_header, _packet, reason) => drops.push([simulator.now / 1e9, reason]));
    node.get(Ipv4).sendOutgoing.connect((header, packet) => {
      if (packet.getTag(ROUTING_MESSAGE))
        messages.push({ time: simulator.now / 1e9, node: node.id, ttl: header.ttl, bytes: packet.payload });
    });
  }
  const addressOf = (at) => nodes[at].get(Ipv4).interfaces[1].addresses[0].address;
  const sockets = nodes.map((node) => new UdpSocket(node));
  return {
    ...{ simulator, nodes, devices, protocols, received, drops, messages, addressOf },
    send: (from, to, data = 100, port = 9) =>
      sockets[from].sendTo(data, typeof to === "number" ? addressOf(to) : to, port),
    hops: (from, to) =>
      protocols[from].routes.find(({ destination }) => destination.equals(addressOf(to)))?.hops,
    run: (seconds) => simulator.run({ until: `${seconds}s` }),
  };
}

describe.each([
  // The longest that a silent link can go unnoticed, and the news take to spread, in seconds.
  [Olsr, 698, 6 + 5 + 2],
  [Aodv, 654, 2 + 1],
  [Dsdv, 269, 15 + 2 * 5],
])("%o", (Protocol, port, repairTime) => {
  test("finds a shortest path between any two nodes of a wired network", () => {
    const net = wired(
      [
        [0, 1],
        [1, 2, 3],
        [3, 4],
        [4, 5],
        [2, 6],
      ],
      () => new Protocol(),
    );
    net.run(40);
    for (const [from, to, hops] of [
      [0, 5, 4],
      [6, 5, 4],
      [5, 0, 4],
      [0, 6, 3],
    ]) {
      net.send(from, to);
      net.run(net.simulator.now / 1e9 + 1);
      expect(net.hops(from, to)).toBe(hops);
    }
    expect([net.received.length, net.drops]).toEqual([4, []]);
  });

  test.each(["falls silent", "goes down"])("repairs a route whose link %s", (how) => {
    const net = wired(RING, () => new Protocol());
    if (how === "falls silent")
      for (const device of net.devices[0])
        device.receiveErrorModel = new OutageErrorModel({ periods: [{ start: "50s" }] });
    else
      net.simulator.schedule("50s", () => {
        net.devices[0][0].channel.isUp = false;
      });
    for (let tenth = 400; tenth < 1000; tenth++) net.simulator.schedule(`${tenth}00ms`, () => net.send(0, 2));
    net.run(49);
    expect(net.hops(0, 2)).toBe(2);
    net.run(100);
    expect([net.hops(0, 2), net.received.filter((time) => time > 50 + repairTime).length]).toEqual([
      3,
      10 * (50 - repairTime),
    ]);
  });

  test("counts what it cannot read as malformed, and lives through any bytes", () => {
    const net = wired(chain(1), () => new Protocol());
    net.send(0, 1, Uint8Array.of(1, 2, 3), port);
    net.send(0, 1, 40, port);
    net.run(1);
    expect(net.drops.map(([, reason]) => reason)).toEqual(["malformed", "malformed"]);
    net.run(20);
    const real = net.messages.map(({ bytes }) => bytes);
    fc.assert(
      fc.property(
        fc.constantFrom(...real),
        fc.array(fc.tuple(fc.nat(60), fc.nat(255)), { maxLength: 4 }),
        fc.nat(8),
        (bytes, changes, cut) => {
          const spoilt = bytes.slice(0, bytes.length - (cut > 4 ? cut : 0));
          for (const [at, value] of changes) spoilt[at % spoilt.length] = value;
          net.send(0, 1, spoilt, port);
          net.simulator.run({ until: net.simulator.now + 50e6 });
        },
      ),
      { numRuns: 1000 },
    );
    const before = net.received.length;
    net.send(0, 1);
    net.run(200);
    expect(net.received.length - before).toBe(1);
  });

  test("has no shortest paths to fall back on, and routes IPv4 only", () => {
    const net = wired(chain(3), () => new Protocol());
    expect(net.nodes[0].get(Ipv4).routeTo(net.addressOf(3))).toBeUndefined();
    expect(() => new Ipv6(net.nodes[0]).addRoutingProtocol(new Protocol(), 1)).toThrow("routes IPv4 only");
  });
});

describe("AODV", () => {
  const requestsOf = ({ messages }) => messages.filter(({ node, bytes }) => node === 0 && bytes[0] === 1);

  test("searches in rings, then twice more with backoff, and then drops what it held (RFC 3561 §6.3, §6.4)", () => {
    const net = wired(chain(1), () => new Aodv({ helloInterval: 0 }));
    net.send(0, "10.9.9.9");
    net.run(30);
    const starts = [
      [1, 0],
      [3, 0.24],
      [5, 0.64],
      [7, 1.2],
      [35, 1.92],
      [35, 4.72],
      [35, 10.32],
    ];
    expect(requestsOf(net).map(({ ttl, time }) => [ttl, time])).toEqual(
      starts.map(([ttl, time]) => [ttl, expect.closeTo(time + 0.005, 2)]),
    );
    expect(net.drops).toEqual([[21.52, "no-route"]]);
  });

  test("holds the newest 64 packets until it has a route", () => {
    const net = wired(chain(6), () => new Aodv());
    for (let at = 0; at < 70; at++) net.send(0, 6);
    net.run(5);
    expect([net.received.length, net.drops]).toEqual([64, Array(6).fill([0, "no-route"])]);
  });

  test("holds a SYN, so that a connection opens without a timeout", () => {
    const net = wired(chain(3), () => new Aodv());
    const opened = [];
    new TcpListener(net.nodes[3], {
      localPort: 80,
      onConnection: () => opened.push(net.simulator.now < 0.5e9),
    });
    new TcpSocket(net.nodes[0]).connect(net.addressOf(3), 80);
    net.run(5);
    expect(opened).toEqual([true]);
  });

  test("starts at most 10 requests in a second", () => {
    const net = wired(chain(1), () => new Aodv());
    for (let host = 1; host <= 30; host++) net.send(0, `10.9.9.${host}`);
    net.run(0.999);
    expect(requestsOf(net)).toHaveLength(10);
  });

  test("a route that is not used expires", () => {
    const net = wired(chain(4), () => new Aodv());
    net.send(0, 4);
    net.run(2);
    expect(net.hops(0, 4)).toBe(4);
    net.run(7);
    expect(net.hops(0, 4)).toBeUndefined();
  });
});

test("DSDV holds 5 packets for a destination until an update brings it", () => {
  const net = wired(chain(3), () => new Dsdv());
  for (let at = 0; at < 8; at++) net.send(0, 3);
  net.run(1);
  expect([net.received.length, net.drops.length]).toEqual([5, 3]);
});

describe("OLSR", () => {
  test("drops a packet for which it has no route yet", () => {
    const net = wired(chain(3), () => new Olsr());
    expect([net.send(0, 3), net.drops]).toEqual([false, [[0, "no-route"]]]);
  });

  test("on a LAN, where nobody needs a relay, it sends only HELLOs, each 1.5 to 2 s", () => {
    const net = wired([[0, 1, 2]], () => new Olsr());
    net.run(60);
    const own = net.messages.filter(({ node, time }) => node === 0 && time > 25);
    expect(
      new Set(
        own.flatMap(({ bytes }) => decodeOlsr(bytes).map(({ type, validity }) => `${type} ${validity}`)),
      ),
    ).toEqual(new Set(["1 6000000000"]));
    expect(own.slice(1).every(({ time }, at) => Math.abs(time - own[at].time - 1.75) <= 0.25)).toBe(true);
  });

  test("the relays reach every node two hops away, and each is needed when it is chosen", () => {
    fc.assert(
      fc.property(fc.array(fc.uniqueArray(fc.nat(25)), { maxLength: 10 }), (lists) => {
        const neighbours = lists.map((list, address) => ({
          address,
          willingness: 3,
          reaches: new Map(list.map((far) => [far, 1])),
        }));
        const farOf = (some) =>
          new Set(some.flatMap(({ reaches }) => [...reaches.keys()]).filter((far) => far >= lists.length));
        const relays = chooseRelays(neighbours, neighbours);
        expect(farOf(relays)).toEqual(farOf(neighbours));
        for (const at of relays.keys())
          expect(farOf(relays.slice(0, at + 1)).size).toBeGreaterThan(farOf(relays.slice(0, at)).size);
      }),
    );
  });
});

describe("messages come back as they were written", () => {
  const [word, byte] = [fc.integer(), fc.nat(255)];
  const roundTrip = (arbitrary, there, back) =>
    fc.assert(fc.property(arbitrary, (value) => void expect(back(there(value))).toEqual(value)));

  test("AODV", () => {
    const ends = { hops: byte, destination: word, destinationSequence: word, originator: word };
    const messages = fc.oneof(
      fc.record({
        type: fc.constant("request"),
        ...ends,
        destinationSequence: fc.option(word, { nil: undefined }),
        id: word,
        originatorSequence: word,
        isGratuitous: fc.boolean(),
        isForDestinationOnly: fc.boolean(),
      }),
      fc.record({ type: fc.constant("reply"), ...ends, lifetime: fc.nat() }),
      fc.record({
        type: fc.constant("error"),
        unreachable: fc.array(fc.tuple(word, word), { minLength: 1 }),
      }),
    );
    roundTrip(messages, encodeAodv, decodeAodv);
  });

  test("DSDV", () => {
    roundTrip(
      fc.array(fc.record({ destination: word, hops: fc.integer({ min: 1 }), sequence: word }), {
        minLength: 1,
      }),
      encodeDsdv,
      decodeDsdv,
    );
  });

  test("OLSR", () => {
    const message = fc.record({
      type: fc.integer({ min: 2, max: 255 }),
      validity: fc.constantFrom(2e9, 6e9, 15e9, 30e9),
      originator: word,
      ttl: byte,
      hops: byte,
      sequence: fc.nat(65535),
      body: fc.array(word, { minLength: 1 }),
    });
    roundTrip(fc.array(message, { minLength: 1 }), (messages) => encodeOlsr(7, messages), decodeOlsr);
  });
});
