import * as pl from "packetloom";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";

let said;
beforeEach(() => {
  said = [];
  const spy = vi.spyOn(console, "warn").mockImplementation((message) => said.push(message));
  onTestFinished(() => spy.mockRestore());
});

function pair(options = {}) {
  const simulator = new pl.Simulator();
  const [a, b] = pl.createNodes(simulator, ["a", "b"]);
  const devices = new pl.PointToPointHelper({ rate: "10Mbps", delay: "1ms", ...options }).install([a, b]);
  new pl.InternetStackHelper().install([a, b]);
  const [, address] = new pl.Ipv4AddressHelper().assign(devices);
  const monitor = new pl.FlowMonitorHelper(simulator).installAll();
  return { simulator, a, b, devices, monitor, to: { address, port: 9 } };
}

const PACED = { size: 100, interval: "1ms", count: 1000 };

test.each([
  [
    'run has no option "stop", and ignores it; did you mean "until"?',
    ({ simulator }) => simulator.run({ stop: "1s" }),
  ],
  ["run ignores what it was given", ({ simulator }) => simulator.run("1s")],
  ["until is the bare number 10, which is taken as 10 ns", ({ simulator }) => simulator.run({ until: 10 })],
  ["is the bare number 10, which is taken as 10 ns", ({ simulator }) => simulator.stop(10)],
  [
    'no option "queueSize", and ignores it; did you mean "queue"?',
    ({ a, b }) => new pl.PointToPointHelper({ rate: "1Mbps", queueSize: "5p" }).install(a, b),
  ],
  [
    "delay is the bare number 5",
    ({ a, b }) => new pl.CsmaHelper({ rate: "1Mbps", delay: 5 }).install([a, b]),
  ],
  [
    "rate is the bare number 10, which is taken as 10 bps",
    ({ a, b }) => new pl.PointToPointHelper({ rate: 10 }).install(a, b),
  ],
  [
    'stop is the bare number 10, which is taken as 10 ns; write it with its unit, as in "10s"',
    ({ a, to }) => new pl.ConstantRateSource(a, { ...to, ...PACED, stop: 10 }),
  ],
  [
    'BulkSource has no option "maxBytes", and ignores it; did you mean "bytes"?',
    ({ a, to }) => new pl.BulkSource(a, { ...to, maxBytes: 5 }),
  ],
  [
    'UdpEchoClient has no option "packetSize"',
    ({ a, to }) => new pl.UdpEchoClient(a, { ...to, ...PACED, packetSize: 5 }),
  ],
  [
    'RateErrorModel has no option "seed"',
    ({ devices }) =>
      Object.assign(devices[0], {
        receiveErrorModel: new pl.RateErrorModel({ unit: "packet", rate: 0, seed: 1 }),
      }),
  ],
  [
    'The flow monitor has no option "group"',
    ({ simulator }) => new pl.FlowMonitorHelper(simulator, { group: true }),
  ],
])("warns once, at once and in the result: %s", (message, mistake) => {
  const world = pair();
  mistake(world);
  mistake(world);
  expect(said).toEqual([expect.stringContaining(message)]);
  expect(world.monitor.getResult().warnings[0]).toMatchObject({
    message: said[0].replace("warning: ", ""),
    count: 1,
  });
});

test("a subclass may pass its own options up, and sound programs get no warning", () => {
  class Mine extends pl.ConstantRateSource {}
  const { simulator, a, b, to, monitor } = pair();
  new Mine(a, { ...to, ...PACED, mine: 1, stop: pl.seconds(1), dscp: 3 });
  new pl.TcpSink(b, { port: 9, mss: 500 });
  new pl.OnOffSource(a, { ...to, protocol: "tcp", rate: "1Mbps", sack: false, bytes: 5000 });
  new pl.Ping(a, { address: to.address, count: 1, ttl: 5 });
  simulator.run();
  expect([said, monitor.getResult().warnings]).toEqual([[], []]);
});

test.each([
  [
    "RateErrorModel needs an object of options: { rate, unit, variable, stream }",
    () => new pl.RateErrorModel(),
  ],
  ["BurstErrorModel needs an object of options", () => new pl.BurstErrorModel()],
  ["ExponentialRandomVariable needs an object of options", () => new pl.ExponentialRandomVariable()],
  ["PacketSink needs an object of options", ({ b }) => new pl.PacketSink(b)],
  ["PacketSink needs a node, and was given a list", ({ b }) => new pl.PacketSink([b], { port: 9 })],
  ["a rate is missing", ({ a, b }) => new pl.PointToPointHelper().install(a, b)],
  ["joins two nodes, not 1", ({ a }) => new pl.PointToPointHelper({ rate: "1Mbps" }).install(a)],
  ["joins two nodes, not 3", ({ a, b }) => new pl.PointToPointHelper({ rate: "1Mbps" }).install([a, b, a])],
  ["CsmaHelper needs a list of nodes", ({ a, b }) => new pl.CsmaHelper({ rate: "1Mbps" }).install(a, b)],
  ["100 has no unit; write 100p or 100B", () => pair({ queue: 100 })],
  ["assign needs the list", ({ devices }) => new pl.Ipv4AddressHelper().assign(devices[0])],
  ["createNodes(simulator, count)", () => pl.createNodes(2)],
  ["needs its Simulator", () => new pl.FlowMonitorHelper()],
  ["must be an ErrorModel", ({ devices }) => Object.assign(devices[0], { receiveErrorModel: 0.1 })],
])("throws a clear error: %s", (message, mistake) => expect(() => mistake(pair())).toThrow(message));

test.each(["start", "observe", "grow", "reduce"])(
  "a congestion control whose %s gives NaN does not flood the link",
  (method) => {
    class Broken extends pl.NewReno {
      [method](state) {
        state.cwnd = Number.NaN;
      }
    }
    const { simulator, a, b, to, devices, monitor } = pair();
    devices[1].receiveErrorModel = new pl.ReceiveListErrorModel({ packets: [20] });
    new pl.TcpSink(b, { port: 9 });
    new pl.BulkSource(a, { ...to, congestion: () => new Broken() });
    simulator.run({ until: "100ms" });
    // The link carries 83 segments in that time, and the buffer holds 2,896.
    expect(monitor.getResult().flows[0].txPackets).toBeLessThan(200);
    expect(said).toEqual([expect.stringContaining(`Broken.${method} made the window NaN`)]);
  },
);

describe("openStream gives one stream for each purpose", () => {
  const bases = {
    ErrorModel: [pl.ErrorModel, (Model, { devices }) => (devices[0].receiveErrorModel = new Model())],
    QueueDisc: [pl.QueueDisc, (Model, { devices }) => (devices[0].queueDisc = new Model())],
    Application: [pl.Application, (Model, { a }) => new Model(a)],
    NetDevice: [pl.NetDevice, (Model, { a }) => new Model(a)],
    Queue: [pl.Queue, (Model, { a }) => new pl.SimpleNetDevice(a, { queue: () => new Model() }).queue],
    Channel: [
      pl.Channel,
      (Model, { a }) => [new Model()].find((channel) => !channel.attach(new pl.SimpleNetDevice(a))),
    ],
    RoutingProtocol: [
      pl.RoutingProtocol,
      (Model, { a }) => [new Model()].find((model) => !a.get(pl.Ipv4).addRoutingProtocol(model, 1)),
    ],
    CongestionControl: [
      pl.CongestionControl,
      (Model, { a, to }) =>
        [new Model()].find(
          (model) => !new pl.TcpSocket(a, { congestion: () => model }).connect(to.address, 9),
        ),
    ],
  };

  test.each(Object.entries(bases))("in %s, also in a field initialiser", (_, [Base, install]) => {
    class Model extends Base {
      early = this.openStream("early");
      draw(purpose) {
        return this.openStream(purpose).next();
      }
    }
    const [one, twin] = [install(Model, pair()), install(Model, pair())];
    const hits = Array.from({ length: 1000 }, () => one.draw("loss")).filter((value) => value < 0.3).length;
    // The deviation of 1,000 draws is 14.5.
    expect(Math.abs(hits - 300)).toBeLessThan(50);
    expect([one.early.next(), one.draw("early")]).toEqual([twin.draw("early"), twin.early.next()]);
  });

  test("in a congestion control's state", () => {
    const draws = new Set();
    class Drawing extends pl.NewReno {
      start(state) {
        for (let left = 3; left > 0; left--) draws.add(state.openStream().next());
      }
    }
    const { simulator, a, b, to } = pair();
    new pl.TcpSink(b, { port: 9 });
    new pl.BulkSource(a, { ...to, bytes: 1, congestion: () => new Drawing() });
    simulator.run();
    expect(draws.size).toBe(3);
  });

  test("and a named stream that is started again and again gets a warning", () => {
    const simulator = new pl.Simulator();
    for (let left = 1000; left > 0; left--) simulator.randomStream("loss").next();
    expect(said).toEqual([expect.stringContaining("gave the same numbers each time")]);
  });
});
