import { Simulator } from "@packetloom/core";
import {
  InternetStackHelper,
  IpLayer,
  Ipv4AddressHelper,
  Ipv6AddressHelper,
  PingSocket,
  TcpListener,
  TcpSocket,
  toIpAddress,
  UdpSocket,
} from "@packetloom/internet";
import {
  CsmaHelper,
  createNodes,
  Packet,
  PointToPointHelper,
  ReceiveListErrorModel,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

describe.each([4, 6])("IPv%i", (version) => {
  const on = (link, host) => (version === 4 ? `10.0.${link}.${host}` : `fd00:${link}::${host}`);

  /** A chain with one link for each MTU, or one LAN. */
  function build({ mtus = [1500, 1500], lan, ...options } = {}) {
    const simulator = new Simulator();
    const nodes = createNodes(simulator, lan ?? mtus.length + 1);
    new InternetStackHelper({ ip: version, ...options }).install(nodes);
    const link = { rate: "1Gbps", delay: "1us", queue: "5000p" };
    const links = lan
      ? [new CsmaHelper(link).install(nodes)]
      : mtus.map((mtu, at) => new PointToPointHelper({ ...link, mtu }).install(nodes[at], nodes[at + 1]));
    const helper = version === 4 ? new Ipv4AddressHelper() : new Ipv6AddressHelper();
    for (const devices of links) helper.assign(devices);
    const [drops, errors, heard] = [[], [], []];
    const sockets = nodes.map((node, id) => {
      node.deviceDrop.connect((_, reason) => drops.push(`${id} ${reason}`));
      node.get(IpLayer).drop.connect((_header, _packet, reason) => drops.push(`${id} ${reason}`));
      return new UdpSocket(node, {
        localPort: 9,
        onReceive: ({ payload, size }) => heard.push([id, payload ?? size]),
        onError: ({ kind, from }) => errors.push(`${kind} from ${from}`),
      });
    });
    const send = (data, address, port = 9) => {
      sockets[0].sendTo(data, address, port);
      simulator.run();
    };
    const framesOf = (device) => {
      const frames = [];
      device.macTx.connect((frame) => frames.push(frame.copy()));
      return frames;
    };
    return { simulator, nodes, links, sockets, drops, errors, heard, send, framesOf };
  }

  describe("fragments", () => {
    test("are as large as the MTU allows, in multiples of eight", () => {
      const { links, send, heard, framesOf } = build();
      const frames = framesOf(links[0][0]);
      send(4000, on(2, 2));
      expect(frames.map(({ size }) => size - 2)).toEqual(
        version === 4 ? [1500, 1500, 1068] : [1496, 1496, 1160],
      );
      expect(heard).toEqual([[2, 4000]]);
    });

    test("come together in any order, with repeats, as objects or as bytes", () => {
      const order = fc.array(fc.tuple(fc.nat(), fc.boolean()), { minLength: 9, maxLength: 9 });
      fc.assert(
        fc.property(
          fc.uint8Array({ minLength: 1500, maxLength: 7000, size: "max" }),
          order,
          (payload, choices) => {
            const { links, send, heard, framesOf } = build({ mtus: [1280] });
            const frames = framesOf(links[0][0]);
            send(payload, on(1, 2));
            const mixed = frames.map((frame, at) => [...choices[at], frame]).sort(([a], [b]) => a - b);
            for (const [, asBytes, frame] of [mixed[0], ...mixed])
              links[0][1].receive(asBytes ? new Packet(frame, frame.toBytes()) : frame.copy());
            expect(heard.map(([, bytes]) => Buffer.from(bytes).equals(payload))).toEqual([true, true]);
          },
        ),
      );
    });

    test("that stay incomplete time out, and the sender is told", () => {
      const { simulator, links, send, drops, errors } = build();
      links[1][1].receiveErrorModel = new ReceiveListErrorModel({ packets: [1] });
      send(4000, on(2, 2));
      expect([drops, errors]).toEqual([
        ["2 error-model", "2 fragment-timeout"],
        [`reassembly-timeout from ${on(2, 2)}`],
      ]);
      expect(Math.round(simulator.now / 1e9)).toBe(version === 4 ? 30 : 60);
    });

    test("of at most 1,024 datagrams are held", () => {
      const { simulator, links, sockets, drops } = build({ mtus: [1500] });
      links[0][1].receiveErrorModel = new ReceiveListErrorModel({
        packets: Array.from({ length: 1100 }, (_, at) => 2 * at),
      });
      for (let count = 0; count < 1100; count++) sockets[0].sendTo(1600, on(1, 2), 9);
      simulator.run({ until: "1s" });
      expect(drops.filter((drop) => drop === "1 reassembly-full").length).toBe(76);
    });
  });

  test("a narrow link splits a packet in IPv4, and teaches the sender its MTU in IPv6", () => {
    const { nodes, send, heard, errors, simulator } = build({ mtus: [1500, 1300] });
    send(1400, on(2, 2));
    send(1400, on(2, 2));
    const mtu = () => nodes[0].get(IpLayer).pathMtu(toIpAddress(on(2, 2)));
    expect([heard.length, errors, mtu()]).toEqual(
      version === 4 ? [2, [], 1500] : [1, [`too-big from ${on(1, 2)}`], 1300],
    );
    simulator.run({ until: "601s" });
    expect(mtu()).toBe(1500);
  });

  test("TCP finds the path's MTU, with no timeout and no fragment", () => {
    const { simulator, nodes, links, framesOf } = build({ mtus: [1500, 1400, 1300] });
    const frames = framesOf(links[2][0]);
    let received = 0;
    const onData = (size) => (received += size);
    new TcpListener(nodes[3], {
      localPort: 80,
      mss: 1400,
      onConnection: (socket) => Object.assign(socket, { onData }),
    });
    const socket = new TcpSocket(nodes[0], { dontFragment: true });
    socket.connect(on(3, 2), 80);
    socket.write(100_000);
    simulator.run({ until: "100ms" });
    expect([
      received,
      Math.max(...frames.map(({ size }) => size - 2)),
      frames.some(({ headers }) => headers[1].isFragment),
    ]).toEqual([100_000, 1300, false]);
  });

  describe("ICMP", () => {
    test("echoes a payload, fragmented or not, and names the router where the TTL ran out", () => {
      const { simulator, nodes } = build();
      const log = [];
      const listeners = {
        onReply: (sequence, { size }, { ttl }) => log.push([sequence, size, ttl]),
        onError: (sequence, { kind, from }) => log.push([sequence, kind, `${from}`]),
      };
      new PingSocket(nodes[0], on(2, 2), { ...listeners, ttl: 1 }).send(6, 56);
      for (const size of [56, 5000]) new PingSocket(nodes[0], on(2, 2), listeners).send(7, size);
      simulator.run();
      expect(log).toEqual([
        [6, "ttl-expired", on(1, 2)],
        [7, 56, 63],
        [7, 5000, 63],
      ]);
    });

    test("reports a closed port and a missing route, at a bounded rate", () => {
      const { send, errors, sockets } = build();
      send(1, on(2, 2), 10);
      send(1, on(9, 9));
      expect(errors.splice(0)).toEqual([
        `port-unreachable from ${on(2, 2)}`,
        `network-unreachable from ${on(1, 2)}`,
      ]);
      for (let count = 0; count < 200; count++) sockets[0].sendTo(1, on(2, 2), 10);
      send(1, on(2, 2));
      expect(errors.length).toBe(49);
    });
  });

  describe("on a LAN", () => {
    test("a neighbour is asked for once, and again by unicast when that is stale", () => {
      const { simulator, links, send, heard, framesOf } = build({ lan: 3 });
      const frames = framesOf(links[0][0]);
      send(1, on(1, 3));
      send(2, on(1, 3));
      simulator.run({ until: "121s" });
      send(3, on(1, 3));
      const [everyone, neighbour] = [
        version === 4 ? "ff:ff:ff:ff:ff:ff" : "33:33:ff:00:00:03",
        "00:00:00:00:00:03",
      ];
      expect(frames.map(({ outerHeader }) => `${outerHeader.destination}`)).toEqual([
        everyone,
        ...Array(4).fill(neighbour),
      ]);
      expect(heard).toEqual([
        [2, 1],
        [2, 2],
        [2, 3],
      ]);
    });

    test("a lost request is repeated, and the newest packets wait meanwhile", () => {
      const { simulator, links, sockets, heard, drops } = build({
        lan: 2,
        neighbours: { pendingPackets: 2 },
      });
      links[0][1].receiveErrorModel = new ReceiveListErrorModel({ packets: [0] });
      for (const size of [1, 2, 3]) sockets[0].sendTo(size, on(1, 2), 9);
      simulator.run();
      expect([heard, drops, Math.round(simulator.now / 1e9)]).toEqual([
        [
          [1, 2],
          [1, 3],
        ],
        ["0 address-unresolved", "1 error-model"],
        1,
      ]);
    });

    test("nobody's address is given up after three tries", () => {
      const { simulator, links, send, drops, errors, framesOf } = build({ lan: 2 });
      const frames = framesOf(links[0][0]);
      send(1, on(1, 9));
      expect([frames.length, simulator.now, drops, errors]).toEqual([
        3,
        3e9,
        ["0 address-unresolved"],
        [`host-unreachable from ${on(1, 1)}`],
      ]);
    });

    test("a full cache forgets its oldest entry", () => {
      const { links, send, framesOf } = build({ lan: 4, neighbours: { entries: 2 } });
      const frames = framesOf(links[0][0]);
      for (const host of [2, 3, 2, 4, 2]) send(1, on(1, host));
      expect(frames.filter(({ outerHeader }) => outerHeader.destination.isGroup).length).toBe(4);
    });

    test("everyone hears a broadcast, and members hear a group until they leave", () => {
      const { sockets, send, heard, errors } = build({ lan: 4 });
      const group = version === 4 ? "239.1.2.3" : "ff02::123";
      send(1, version === 4 ? "10.0.1.255" : "ff02::1");
      for (const id of [1, 3]) sockets[id].joinGroup(group);
      send(2, group);
      sockets[1].close();
      send(3, group);
      send(4, version === 4 ? "255.255.255.255" : "ff02::1");
      expect([heard.join(" "), errors]).toEqual(["1,1 2,1 3,1 1,2 3,2 3,3 2,4 3,4", []]);
    });
  });

  test("a router does not pass a broadcast on", () => {
    const { send, heard } = build();
    send(1, version === 4 ? "255.255.255.255" : "ff02::1");
    expect(heard).toEqual([[1, 1]]);
  });

  if (version === 6) {
    test("a link-local address is made from the MAC address, and answers", () => {
      const { nodes, send, heard } = build({ lan: 2 });
      expect(String(nodes[1].get(IpLayer).interfaces[1].linkLocalAddress)).toBe("fe80::200:ff:fe00:2");
      send(1, "fe80::200:ff:fe00:2");
      expect(heard).toEqual([[1, 1]]);
    });
  }
});
