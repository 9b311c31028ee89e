import { Simulator } from "@packetloom/core";
import {
  FLOW_COLUMNS,
  FlowClassifier,
  FlowMonitor,
  FlowMonitorHelper,
  FlowProbe,
  filterFlows,
  METRICS,
  parseResult,
  resultToCsv,
  resultToJson,
  resultToTable,
  resultToXml,
  totalFlows,
  totalMetrics,
} from "@packetloom/flow-monitor";
import {
  InternetStackHelper,
  Ipv4AddressHelper,
  TcpListener,
  TcpSocket,
  UdpSocket,
} from "@packetloom/internet";
import { createNodes, Packet, ReceiveListErrorModel, VirtualNetDevice } from "@packetloom/network";
import fc from "fast-check";
import { XMLValidator } from "fast-xml-parser";
import { describe, expect, test } from "vitest";
import { world } from "./world.js";

/** Two nodes whose device passes each packet through `rebuild`. The sender sends 20 datagrams. */
function rebuilding(rebuild, { size = 100, ...options } = {}) {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, ["a", "b"]);
  new InternetStackHelper().install(nodes);
  const far = new VirtualNetDevice(nodes[1], { onSend: () => true });
  const near = new VirtualNetDevice(nodes[0], {
    onSend: (packet, { protocol }) => {
      const rebuilt = rebuild(packet, simulator);
      return Boolean(simulator.schedule("2ms", () => far.receive(rebuilt, protocol)));
    },
  });
  const [, address] = new Ipv4AddressHelper().assign([near, far]);
  new UdpSocket(nodes[1], { localPort: 9 });
  const socket = new UdpSocket(nodes[0]);
  for (let at = 0; at < 20; at++) simulator.schedule(`${at}ms`, () => socket.sendTo(size, address, 9));
  const monitor = new FlowMonitorHelper(simulator, options).installAll();
  return { far, result: () => simulator.run({ until: "20s" }) && monitor.getResult() };
}

describe("a packet that a device rebuilds from its bytes", () => {
  const sameUid = (packet) => new Packet({ uid: packet.uid }, packet.toBytes());

  test.each([100, 4000])("is received if it keeps its uid (%i bytes)", (size) =>
    expect(rebuilding(sameUid, { size }).result()).toMatchObject({
      warnings: [],
      flows: [{ rxPackets: 20, lostPackets: 0, maxDelay: 2e6, details: { usefulBytes: 20 * size } }],
    }),
  );

  test("is lost where it is dropped, also if it is the first", () => {
    const { far, result } = rebuilding(sameUid);
    far.receiveErrorModel = new ReceiveListErrorModel({ packets: [0, 7] });
    expect(result().flows).toMatchObject([
      { rxPackets: 18, losses: [{ reason: "error-model", node: "b", packets: 2 }] },
    ]);
  });

  test("counts nowhere if it was sent in the warm-up", () =>
    expect(rebuilding(sameUid, { startTime: "5ms" }).result()).toMatchObject({
      warnings: [],
      flows: [{ txPackets: 15, rxPackets: 15 }],
    }));

  test("gets a warning with the cure if it has a new uid", () =>
    expect(
      rebuilding((packet, simulator) => new Packet(simulator, packet.toBytes())).result().warnings,
    ).toMatchObject([
      { code: "rebuilt-packets", message: expect.stringContaining("new Packet(original, bytes)") },
    ]));
});

test("a connection that is refused, and one that is reset, say so", () => {
  const { simulator, nodes, monitor } = world([{ delay: "1ms" }]);
  new TcpListener(nodes[1], {
    localPort: 80,
    onConnection: (socket) => Object.assign(socket, { onData: () => socket.abort() }),
  });
  for (const port of [81, 80]) {
    const socket = new TcpSocket(nodes[0]);
    socket.connect("10.0.1.2", port);
    socket.write(100_000);
  }
  simulator.run();
  const { flows, warnings } = monitor.getResult();
  expect(flows.map(({ tcp }) => tcp.outcome)).toEqual(["refused", "reset", "refused", "reset"]);
  expect(warnings).toMatchObject([
    { code: "connection-refused", count: 1 },
    { code: "connection-reset", count: 1 },
  ]);
});

describe("a result with no flows says why:", () => {
  const why = (monitor) => monitor.getResult().warnings.map(({ message }) => message);

  test("no addresses were assigned", () => {
    const simulator = new Simulator();
    new InternetStackHelper().install(createNodes(simulator, 2));
    expect(why(new FlowMonitorHelper(simulator).installAll())).toEqual([
      expect.stringContaining("Ipv4AddressHelper"),
    ]);
  });

  test("it has not run, or its sender is not watched", () => {
    const { simulator, nodes, monitor, send } = world([{}]);
    const atReceiver = new FlowMonitorHelper(simulator).install(nodes[1]);
    const atSender = new FlowMonitorHelper(simulator).install(nodes[0]);
    send();
    expect(why(monitor)).toEqual([expect.stringContaining("run the simulator")]);
    simulator.run();
    expect([why(monitor), why(atReceiver), why(atSender)]).toEqual([
      [],
      [expect.stringContaining("on the senders too")],
      [expect.stringContaining("a node with no probe")],
    ]);
    expect(resultToTable(filterFlows(monitor.getResult(), () => false))).toContain(
      "the filter keeps none of the result's 1 flows",
    );
  });
});

describe("a file from ns-3", () => {
  const row = (id, sent, received, lost, seconds) =>
    `<Flow flowId="${id}" txPackets="${sent}" rxPackets="${received}" lostPackets="${lost}" rxBytes="${1000 * received}" timeFirstTxPacket="+1e9ns" timeLastRxPacket="+${1 + seconds}e9ns"/>`;
  const { result } = parseResult(
    `<FlowMonitor><FlowStats>${row(1, 1800, 0, 901, 0)}${row(2, 200, 200, 0, 1)}${row(3, 1, 1, 0, 0)}${row(4, 600, 600, 0, 1)}</FlowStats></FlowMonitor>`,
  );

  test("shows what is unaccounted for, and the share delivered, in rows and totals", () => {
    const table = resultToTable(result);
    expect(table).toMatch(/1,800 +0 +901 +- +899 +0% +≥50.06% +0 bit\/s/);
    expect(table).toMatch(/All +2,601 +801 +901 +- +899 +30.8% +≥34.64%/);
    expect(table).toContain("warning: 899 packets of 1 flow were neither received nor counted as lost");
    expect(resultToCsv(result).split("\n")[1]).toContain(",899,0,");
    expect(parseResult(resultToXml(result)).result.warnings).toEqual(result.warnings);
  });

  test("has a fairness over the flows that have a duration", () =>
    expect(totalFlows(result.flows).fairness).toBeCloseTo((0 + 1 + 3) ** 2 / (3 * (0 + 1 + 9)), 12));
});

test("each metric that a flow has is a column of the CSV, and each total has a name of its own", () => {
  expect(METRICS.filter(({ name, read }) => read && !FLOW_COLUMNS.includes(name))).toEqual([]);
  expect(Object.keys(totalMetrics([]))).toHaveLength(METRICS.filter(({ total }) => total).length);
});

describe("a classifier of your own", () => {
  class Keyed extends FlowClassifier {
    describe({ key }) {
      return { key };
    }
    open(key) {
      return this.addFlow(key);
    }
  }
  class Sender extends FlowProbe {
    send(flow) {
      this.reportFirstTx(new Packet(this.node.simulator), flow, 10);
    }
  }
  function resultWith(key) {
    const simulator = new Simulator();
    const monitor = new FlowMonitor(simulator);
    const classifier = new Keyed(monitor, "MyFlowClassifier");
    new Sender(classifier, createNodes(simulator, 1)[0]).send(classifier.open(key));
    return monitor.getResult();
  }

  test("has its key in the tables", () => {
    const result = resultWith({ "dest host": "b", label: 5 });
    expect(resultToTable(result)).toMatch(/Key\n.* dest host=b, label=5$/);
    expect(resultToCsv(result)).toContain('"dest host=b, label=5"');
    expect(resultToXml(result)).toContain('<Flow flowId="1" dest_x0020_host="b" label="5"/>');
  });

  test("may have any key, which gives well-formed XML and comes back whole", () => {
    const text = fc.string({ unit: "binary", maxLength: 6 });
    const name = fc.oneof(
      text,
      fc.constantFrom("flowId", "xmlns", "a:b", "1st", "_x0020_", "constructor", ""),
    );
    fc.assert(
      fc.property(
        fc.dictionary(name, fc.oneof(text, fc.nat()), { maxKeys: 4, noNullPrototype: true }),
        (key) => {
          const result = resultWith(key);
          const xml = resultToXml(result);
          expect([XMLValidator.validate(xml), /[^\P{Cc}\n\x7f-\x9f]/u.test(xml)]).toEqual([true, false]);
          for (const saved of [xml, resultToJson(result)])
            expect(parseResult(saved).result.flows[0].key).toEqual(key);
          const plain = parseResult(resultToXml(result, { extras: false })).result.flows[0];
          expect([plain.flowId, Object.keys(plain.key).sort()]).toEqual([1, Object.keys(key).sort()]);
        },
      ),
    );
  });

  test("is told the rule for its name", () =>
    expect(() => new Keyed(new FlowMonitor(new Simulator()), "Mpls")).toThrow("ends in FlowClassifier"));
});

test("a histogram that would have over a million bins gets wider ones, and a warning", () => {
  const { simulator, monitor, send } = world([{ queue: "10000000p" }], {
    delayBinWidth: "1ns",
    maxPerHopDelay: "1h",
    details: false,
  });
  // Each frame waits 3 ns longer than the last, so bins of 2 ns would still be too many.
  send({ count: 1_010_000, interval: 999_997 });
  simulator.run();
  const {
    flows: [{ delayHistogram }],
    warnings,
  } = monitor.getResult();
  expect([delayHistogram.binWidth, delayHistogram.bins.reduce((sum, { count }) => sum + count, 0)]).toEqual([
    4e-9, 1_010_000,
  ]);
  expect(warnings).toMatchObject([{ code: "histogram-coarsened" }]);
});
