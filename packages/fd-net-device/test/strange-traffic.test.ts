import { closeSync, writeSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import * as pl from "packetloom";
import { FdNetDeviceHelper, socketPair } from "packetloom/node";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { datagram, errorIn, frame, ip, oddIpv6Packets, udp, words } from "./packets.js";
import { requireLinux } from "./requirements.js";

beforeEach(requireLinux);

const BROADCAST = "ff:ff:ff:ff:ff:ff";
const [HOST, EDGE, FAR] = [
  { 4: "10.200.1.2", 6: "fd00:200::2" },
  { 4: "10.200.1.1", 6: "fd00:200::1" },
  { 4: "10.0.1.2", 6: "fd00:1::2" },
];

/** We are a host on a device of the node `edge`, which has a link to `far`. Both echo on port 7. */
function outside(monitorOptions = {}, deviceOptions = {}) {
  const simulator = new pl.Simulator();
  simulator.onWarning = undefined;
  const nodes = pl.createNodes(simulator, ["edge", "far"]);
  new pl.InternetStackHelper({ ip: "dual" }).install(nodes);
  const link = new pl.PointToPointHelper({ rate: "1Gbps", delay: "1ms", queue: "5000p" }).install(nodes);
  const [ours, theirs] = socketPair();
  const device = new FdNetDeviceHelper(deviceOptions).install(nodes[0], theirs);
  onTestFinished(() => [device.close(), closeSync(ours)]);
  const log = [];
  const errors = [];
  for (const [version, length] of [
    [4, 24],
    [6, 64],
  ]) {
    const layers = nodes.map((node) => pl.IpLayer.of(node, version));
    layers[0].addInterface(link[0], version === 4 ? "10.0.1.1/24" : "fd00:1::1/64");
    layers[1].addInterface(link[1], `${FAR[version]}/${length}`);
    layers[0].addInterface(device, `${EDGE[version]}/${length}`);
    for (const layer of layers) {
      const { name } = layer.node;
      layer.unicastForward.connect(() => log.push(`${name} forwards`));
      layer.localDeliver.connect(() => log.push(`${name} takes`));
      layer.drop.connect((_header, _packet, reason) => log.push(`${name} ${reason}`));
      layer.sendOutgoing.connect((header, packet) => {
        const whole = packet.copy();
        whole.addHeader(header);
        log.push(`${name} sends`);
        errors.push(errorIn(frame(BROADCAST, whole.toBytes())));
      });
    }
  }
  for (const node of nodes) new pl.UdpEchoServer(node, { port: 7 });
  const monitor = new pl.FlowMonitorHelper(simulator, monitorOptions).installAll();
  const write = (packet, mac = device.address, tag = undefined) => writeSync(ours, frame(mac, packet, tag));
  /** A real-time run, so that the thread reads. Simulated time moves, or the test would not end. */
  const run = (time = "30ms") =>
    simulator.runAsync({ until: simulator.now + pl.parseTime(time), realtime: { onLag() {} } });
  const settle = async (frames) => {
    for (let tries = 0; tries < 500 && device.hostCounts.framesIn < frames; tries++) await run("10ms");
    await run("10ms");
  };
  return { simulator, nodes, device, monitor, log, errors, write, run, settle };
}

async function fateOf(packet, mac, tag) {
  const { write, settle, log } = outside();
  write(packet, mac, tag);
  await settle(1);
  return log;
}

describe("a packet with an impossible address is dropped, counted and not answered", () => {
  test.each([
    ["the node's own", datagram(EDGE[4], EDGE[4], 7, 7)],
    ["the node's own in IPv6", datagram(EDGE[6], EDGE[6], 7, 7)],
    ["another of the node's own", datagram("10.0.1.1", EDGE[4], 7, 7)],
    ...["::", "fe80::99"].map((source) => [source, datagram(source, FAR[6], 1000, 9)]),
    [":: for the node", datagram("::", EDGE[6], 1000, 7)],
    ...["0.0.0.0", "0.1.2.3", "240.0.0.1", "255.255.255.255", "10.200.1.255"].flatMap((source) => [
      [source, datagram(source, FAR[4], 1000, 9)],
      [`${source} with no time to live`, datagram(source, FAR[4], 1000, 9, { ttl: 1 })],
      [`${source} for the node`, datagram(source, EDGE[4], 1000, 7)],
    ]),
  ])("source %s", async (_, packet) => expect(await fateOf(packet)).toEqual(["edge bad-address"]));

  test.each([4, 6])("source of a node further on, in IPv%i", async (version) => {
    const { write, settle, log, monitor } = outside();
    write(datagram(FAR[version], FAR[version], 7, 7));
    await settle(1);
    expect(log).toEqual(["edge forwards", "far bad-address"]);
    expect(monitor.getFlowStats()).toMatchObject([
      { from: null, txPackets: 1, losses: [{ node: "far", reason: "bad-address" }] },
    ]);
  });

  test.each([4, 6].flatMap((version) => [EDGE, FAR].map((to) => [to[version], HOST[version]])))(
    "unicast to %s in a broadcast frame",
    async (to, from) =>
      expect(await fateOf(datagram(from, to, 1000, 9), BROADCAST)).toEqual(["edge bad-address"]),
  );

  test("but a host with no address may broadcast, and a link-local one may talk to its neighbour", async () => {
    expect(await fateOf(datagram("0.0.0.0", "255.255.255.255", 68, 67), BROADCAST)).toEqual(["edge takes"]);
    expect(await fateOf(datagram("fe80::99", EDGE[6], 1000, 7))).toEqual(["edge takes", "edge sends"]);
  });
});

describe.each([
  ["edge", EDGE],
  ["far", FAR],
])("IPv6 for the node %s", (name, to) => {
  test.each(oddIpv6Packets(HOST[6], to[6]))(
    "with %s is answered as RFC 8200 says",
    async (title, packets, answer) => {
      const { write, settle, log, errors } = outside();
      for (const packet of packets) write(packet);
      await settle(packets.length);
      expect(errors).toEqual(answer ? [answer] : []);
      // Only hop-by-hop options are a router's business.
      if (name === "far")
        expect(log[0]).toBe(title.includes("unknown hop-by-hop") ? "edge unknown-option" : "edge forwards");
    },
  );
});

test("a forwarded IPv6 packet keeps its extension headers", async () => {
  const { write, settle, nodes } = outside();
  const packet = ip(HOST[6], FAR[6], 43, [
    60,
    0,
    253,
    1,
    1,
    2,
    3,
    4,
    17,
    0,
    0x9e,
    4,
    5,
    6,
    7,
    8,
    ...udp(HOST[6], FAR[6], 1000, 9),
  ]);
  const seen = [];
  nodes[1].devices[0].macRx.connect((each) => seen.push([...each.toBytes().subarray(2)]));
  write(packet);
  await settle(1);
  expect(seen).toEqual([packet.with(7, 63)]);
});

test("IP takes a frame whose tag gives only a priority, and none of a VLAN", async () => {
  const packet = datagram(HOST[4], EDGE[4], 1000, 7);
  expect(await fateOf(packet, undefined, 0xa000)).toEqual(["edge takes", "edge sends"]);
  expect(await fateOf(packet, undefined, 5)).toEqual([]);
});

test.each([
  [
    "fragments",
    (count) =>
      ip(HOST[4], EDGE[4], 17, words(0, 0, 0, 0), { id: count >> 3, fragment: 0x2001 + 2 * (count & 7) }),
  ],
  ["packets that wait for ARP", (count) => datagram(HOST[4], `10.200.1.${10 + (count % 200)}`, 1000, 9)],
])("300 %s among other traffic keep no read buffers alive", async (_, kept) => {
  setFlagsFromString("--expose-gc");
  const held = async () => {
    for (let passes = 0; passes < 3; passes++)
      await new Promise((resolve) => setTimeout(resolve, 20, runInNewContext("gc")()));
    return process.memoryUsage().arrayBuffers;
  };
  const { write, run, device, nodes } = outside({}, { mtu: 60_000, rxQueueSize: 20 });
  const filler = ip(HOST[4], "10.200.1.255", 253, Array(50_000).fill(0));
  const before = await held();
  let dropped = 0;
  nodes[0].deviceDrop.connect((_packet, reason) => reason === "address-unresolved" && dropped++);
  for (let count = 0; count < 300; count++) {
    for (const packet of [kept(count), filler]) write(packet);
    // Without real time, the packets wait for as long as the test takes.
    while (device.hostCounts.framesIn < 2 * (count + 1)) await run("200us");
  }
  expect(dropped).toBe(0);
  // Each would keep 96 KiB, which is 29 MB in all.
  expect((await held()) - before).toBeLessThan(6e6);
});

test("flows from outside are bounded, and no packet goes uncounted", async () => {
  const { write, settle, monitor } = outside({ maxOutsideFlows: 10 });
  for (let count = 0; count < 600; count++) {
    write(datagram(`10.200.1.${2 + (count % 200)}`, FAR[4], 1000 + count, 7));
    if (count % 100 === 99) await settle(count + 1);
  }
  const { flows, warnings } = monitor.getResult();
  const inward = flows.filter(({ from }) => from === null);
  // Ten kept apart, 100 pairs of addresses, and one for the rest in each direction.
  expect(flows).toHaveLength(112);
  expect(["txPackets", "rxPackets"].map((name) => inward.reduce((sum, flow) => sum + flow[name], 0))).toEqual(
    [600, 600],
  );
  expect(warnings.find(({ code }) => code === "flows-merged").message).toContain("maxOutsideFlows");
});

test("the helper takes a list of nodes, and an address as text", () => {
  const nodes = pl.createNodes(new pl.Simulator(), 3);
  expect(new FdNetDeviceHelper().install(nodes).map(({ node }) => node)).toEqual(nodes);
  expect(new FdNetDeviceHelper({ address: "02:00:00:00:00:2a" }).install(nodes[0]).address.value).toBe(
    0x02000000002a,
  );
  expect(() => new FdNetDeviceHelper({ address: "10.0.0.1" }).install(nodes[0])).toThrow("not a MAC address");
  expect(() => new FdNetDeviceHelper().install(nodes, 5)).toThrow("cannot share one descriptor");
});
