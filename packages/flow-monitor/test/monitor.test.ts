import { Simulator } from "@packetloom/core";
import { FlowClassifier, FlowMonitorHelper, FlowProbe, Histogram } from "@packetloom/flow-monitor";
import { InternetStackHelper, Ipv4, Ipv4AddressHelper, UdpSocket } from "@packetloom/internet";
import {
  BinaryErrorModel,
  createNodes,
  Packet,
  RateErrorModel,
  ReceiveListErrorModel,
  SimpleNetDeviceHelper,
} from "@packetloom/network";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { world } from "./world.js";

test("a flow's statistics follow from arithmetic", () => {
  const { simulator, monitor, send } = world([{ delay: "2ms" }, { delay: "3ms" }]);
  // Sent 0.4 ms apart and 1 ms long, each waits 0.6 ms more than the one before.
  send({ count: 3, interval: "400us", start: "1s", dscp: 46 });
  simulator.run();
  expect(monitor.getFlowStats()).toMatchObject([
    {
      flowId: 1,
      key: {
        sourceAddress: "10.0.1.1",
        destinationAddress: "10.0.2.2",
        protocol: 17,
        sourcePort: 49153,
        destinationPort: 9,
      },
      from: "n0",
      to: "n2",
      dscp: [{ value: 46, packets: 3 }],
      timeFirstTxPacket: 1e9,
      timeLastTxPacket: 1_000_800_000,
      timeFirstRxPacket: 1_007_000_000,
      timeLastRxPacket: 1_009_000_000,
      delaySum: 22_800_000n,
      jitterSum: 1_200_000n,
      minDelay: 7e6,
      maxDelay: 8.2e6,
      lastDelay: 8.2e6,
      txBytes: 2994,
      rxBytes: 2994,
      timesForwarded: 3,
      delayHistogram: {
        bins: [
          { index: 7, count: 2 },
          { index: 8, count: 1 },
        ],
      },
      jitterHistogram: { bins: [{ index: 0, count: 2 }] },
      packetSizeHistogram: { binWidth: 20, bins: [{ index: 49, count: 3 }] },
    },
  ]);
  expect(monitor.probes[1].getStats()).toMatchObject({
    index: 2,
    node: "n1",
    flows: [{ packets: 3, delayFromFirstProbeSum: 10_800_000n }],
  });
});

test("a gap is an interruption only if it is longer than the minimum", () => {
  const { simulator, monitor, send } = world([{}], {
    flowInterruptionsMinTime: "100ms",
    flowInterruptionsBinWidth: "30ms",
    packetSizeBinWidth: 100,
  });
  send({ count: 3, interval: "100ms" });
  send({ count: 3, interval: "101ms", start: "1s" });
  simulator.run();
  const flows = monitor.getFlowStats();
  expect(flows.map((flow) => flow.flowInterruptionsHistogram.bins)).toEqual([[], [{ index: 3, count: 2 }]]);
  expect(flows[0].packetSizeHistogram.bins).toEqual([{ index: 9, count: 3 }]);
});

// Debian's ns-3.37 puts 100 µs, 200 µs and 36.7 ms a bin lower than plain division would.
test.each([
  ["100us", 0],
  ["200us", 1],
  ["36.7ms", 366],
  ["500us", 5],
])("a delay of %s is in ns-3's bin", (delay, index) => {
  const { simulator, monitor, send } = world([{ rate: "1000Tbps", delay }], { delayBinWidth: "100us" });
  send();
  simulator.run();
  expect(monitor.getFlowStats()[0].delayHistogram.bins).toEqual([{ index, count: 1 }]);
});

test("a histogram counts as a plain tally does", () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(50), fc.maxSafeNat())), (values) => {
      const histogram = new Histogram(8);
      for (const value of values) histogram.add(value);
      const listed = histogram.snapshot().bins.flatMap(({ index, count }) => Array(count).fill(index));
      expect(listed).toEqual(values.map((value) => Math.floor(value / 8)).sort((a, b) => a - b));
    }),
  );
});

test("a delay sum past 2^53 ns is exact", () => {
  const { simulator, monitor, send } = world([{ delay: "1000.000000001s" }]);
  send({ count: 10_001, interval: "2ms" });
  simulator.run();
  expect(monitor.getFlowStats()[0].delaySum).toBe(10_001n * 1_000_001_000_001n);
  expect(monitor.serializeToXmlString()).toContain('delaySum="+10001010001010001.0ns"');
});

describe("each packet has one fate", () => {
  test("packets on the wire at the stop are in flight", () => {
    const { send, fates } = world([{ delay: "1s" }]);
    send({ count: 99, start: "0.05s" });
    expect(fates("2s")).toEqual({ sent: 20, received: 10, lost: 0, inFlight: 10 });
  });

  test("on a 12 s link they are presumed lost for a while, and then received", () => {
    const { send, fates, monitor } = world([{ delay: "12s" }, { delay: "1s" }]);
    send({ count: 5 });
    expect(fates("10.1s")).toEqual({ sent: 5, received: 0, lost: 2, inFlight: 3 });
    expect(monitor.getFlowStats()[0].losses).toEqual([
      { reason: "presumed-lost", reasonCode: 14, probe: 0, node: "n0", packets: 2, bytes: 1996 },
    ]);
    expect(fates("12.9s")).toEqual({ sent: 5, received: 0, lost: 0, inFlight: 5 });
    expect(fates()).toEqual({ sent: 5, received: 5, lost: 0, inFlight: 0 });
    expect(monitor.getFlowStats()[0]).toMatchObject({ losses: [], packetsDropped: {} });
  });

  test("checkForLostPackets takes a shorter delay", () => {
    const { send, fates, monitor } = world([{ delay: "1s" }]);
    send();
    fates("0.5s");
    monitor.checkForLostPackets("0.4s");
    expect([fates("0.6s").lost, fates().lost]).toEqual([1, 0]);
  });

  test("every drop counts at once, with its reason and place", () => {
    const { send, fates, monitor, devices } = world([{ queue: "2p" }, {}]);
    devices[1][1].receiveErrorModel = new ReceiveListErrorModel({ packets: [1] });
    send({ count: 5, interval: "1ns" });
    send({ start: "50ms", ttl: 1 });
    expect(fates("100ms")).toEqual({ sent: 5, received: 2, lost: 3, inFlight: 0 });
    expect(monitor.getFlowStats().flatMap(({ losses }) => losses)).toEqual([
      { reason: "queue-full", reasonCode: 3, probe: 0, node: "n0", packets: 2, bytes: 1996 },
      { reason: "error-model", reasonCode: 12, probe: 4, node: "n2", packets: 1, bytes: 998 },
      { reason: "ttl-expired", reasonCode: 1, probe: 2, node: "n1", packets: 1, bytes: 998 },
    ]);
  });

  test("a frame that a bystander's error model corrupts is no loss", () => {
    const simulator = new Simulator();
    const nodes = createNodes(simulator, 3);
    new InternetStackHelper().install(nodes);
    const devices = new SimpleNetDeviceHelper().install(nodes);
    const [, , address] = new Ipv4AddressHelper().assign(devices);
    devices[1].receiveErrorModel = new RateErrorModel({ unit: "packet", rate: 1 });
    const monitor = new FlowMonitorHelper(simulator).install(nodes.slice(0, 2));
    new UdpSocket(nodes[0]).sendTo(1, address, 9);
    simulator.run();
    expect(monitor.getFlowStats()[0]).toMatchObject({ lostPackets: 0, inFlightPackets: 1 });
  });

  test("whatever the links, losses and moment, as counts kept beside the monitor confirm", () => {
    const link = fc.record({
      delay: fc.constantFrom("0s", "3ms", "40ms"),
      queue: fc.constantFrom("1p", "9p"),
      rate: fc.constantFrom("1Mbps", "8Mbps"),
      loss: fc.constantFrom(0, 0.3),
    });
    fc.assert(
      fc.property(
        fc.array(link, { minLength: 1, maxLength: 4 }),
        fc.integer({ min: 1, max: 4 }),
        fc.uniqueArray(fc.integer({ min: 1, max: 200 })),
        (links, ttl, moments) => {
          const { send, fates, nodes, devices, sink } = world(links, { maxPerHopDelay: "20ms" });
          const own = { received: 0, lost: 0 };
          for (const [at, { loss }] of links.entries())
            devices[at][1].receiveErrorModel = new RateErrorModel({ unit: "packet", rate: loss });
          const isData = (packet) => packet.payloadSize === 970;
          for (const node of nodes) {
            node.deviceDrop.connect((packet) => isData(packet) && own.lost++);
            node.get(Ipv4).drop.connect((_, packet) => isData(packet) && own.lost++);
          }
          sink.onReceive = () => own.received++;
          send({ count: 60, interval: "700us", ttl });
          for (const moment of moments.sort((a, b) => a - b)) {
            const { sent, received, lost, inFlight } = fates(moment * 1e6);
            expect([received + lost + inFlight, received]).toEqual([sent, own.received]);
            expect(lost).toBeGreaterThanOrEqual(own.lost);
          }
          expect(fates()).toEqual({ sent: 60, ...own, inFlight: 0 });
        },
      ),
    );
  });
});

describe("control", () => {
  test("start and stop choose packets by when they are sent", () => {
    const { send, fates, monitor } = world([{ delay: "250ms" }]);
    monitor.start("300ms");
    monitor.stop("700ms");
    send({ count: 20 });
    expect(fates("1500ms")).toEqual({ sent: 4, received: 4, lost: 0, inFlight: 0 });
    monitor.start();
    expect(fates().sent).toBe(9);
  });

  test("after a reset, packets that were under way count nowhere", () => {
    const { send, fates, monitor, devices } = world([{ delay: "250ms" }]);
    devices[0][1].receiveErrorModel = new BinaryErrorModel();
    send({ count: 10 });
    fates("550ms");
    monitor.reset();
    expect(fates("560ms")).toEqual({ sent: 0, received: 0, lost: 0, inFlight: 0 });
    expect(fates()).toEqual({ sent: 4, received: 2, lost: 2, inFlight: 0 });
    expect(monitor.getFlowStats()[0].dscp).toEqual([{ value: 0, packets: 4 }]);
  });

  test("a monitor keeps no run alive", () => {
    const { send, simulator } = world([{}], { startTime: "1h" });
    send();
    expect([simulator.run(), simulator.now]).toEqual(["idle", 1e6]);
  });

  test("a second monitor, on some nodes and reset midway, does not disturb the first", () => {
    const play = (hasSecond) => {
      const { simulator, send, monitor, nodes, fates } = world([{ queue: "1p" }, {}]);
      const second = hasSecond && new FlowMonitorHelper(simulator).install([nodes[0], nodes[2]]);
      send({ count: 10, interval: "500us" });
      if (second) {
        expect(fates("50ms", second)).toEqual(fates("50ms"));
        expect(second.getFlowStats()[0].timesForwarded).toBe(0);
        second.reset();
      }
      simulator.run({ until: "1s" });
      return monitor.getResult();
    };
    expect(play(true)).toEqual(play(false));
  });
});

test("a user's probe and classifier put a non-IP flow beside the others", () => {
  class SizeClassifier extends FlowClassifier {
    flows = new Map();
    classify({ payloadSize }) {
      if (!this.flows.has(payloadSize)) this.flows.set(payloadSize, this.addFlow(payloadSize));
      return this.flows.get(payloadSize);
    }
    describe({ key }) {
      return { key: { size: key, note: '<"&>' } };
    }
  }
  class FrameProbe extends FlowProbe {
    constructor(classifier, device) {
      super(classifier, device.node);
      device.macTx.connect((frame) => this.reportFirstTx(frame, classifier.classify(frame), frame.size));
      device.macRx.connect((frame) => this.reportLastRx(frame, frame.size));
    }
  }
  const { simulator, monitor, devices, send } = world([{}]);
  const classifier = new SizeClassifier(monitor, "SizeFlowClassifier");
  expect(devices[0].map((device) => new FrameProbe(classifier, device).index)).toEqual([4, 5]);
  devices[0][0].send(new Packet(simulator, 48), devices[0][1].address, 0x88b5);
  send();
  simulator.run();
  expect(monitor.getFlowStats().map(({ classifier, rxBytes }) => `${classifier} ${rxBytes}`)).toEqual([
    "SizeFlowClassifier 50",
    "Ipv4FlowClassifier 998",
    "SizeFlowClassifier 1000",
  ]);
  expect(monitor.serializeToXmlString()).toContain('<Flow flowId="1" size="48" note="&lt;&quot;&amp;&gt;"');
});

test("packets from or to an ignored port belong to no flow, and the others keep theirs", () => {
  const { send, monitor, simulator } = world([{}, {}], { ignoredPorts: [4000] });
  send({ count: 3, localPort: 4000 });
  simulator.run({ until: "1s" });
  expect(monitor.getResult()).toMatchObject({ flows: [], warnings: [{ code: "ports-ignored" }] });
  send({ count: 2, localPort: 4001 });
  simulator.run({ until: "2s" });
  expect(monitor.getResult()).toMatchObject({ flows: [{ flowId: 1, rxPackets: 2 }], warnings: [] });

  const toPort = world([{}], { ignoredPorts: [9] });
  toPort.send();
  toPort.simulator.run();
  expect(toPort.monitor.getFlowStats()).toEqual([]);
});
