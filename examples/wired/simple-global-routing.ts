// Two constant-rate flows find their way with no route set by hand.
//
//   n0 ── 5 Mbit/s, 2 ms ──┐
//                          n2 ── 1.5 Mbit/s, 10 ms ── n3
//   n1 ── 5 Mbit/s, 2 ms ──┘
//
// Give a file name to also get ns-3's FlowMonitor XML.
import {
  createNodes,
  FlowMonitorHelper,
  InternetStackHelper,
  Ipv4AddressHelper,
  OnOffSource,
  PacketSink,
  PointToPointHelper,
  resultToTable,
  Simulator,
} from "packetloom";
import { serializeToXmlFile } from "packetloom/node";

const simulator = new Simulator();
const [n0, n1, n2, n3] = createNodes(simulator, ["n0", "n1", "n2", "n3"]);
new InternetStackHelper().install([n0, n1, n2, n3]);

const access = new PointToPointHelper({ rate: "5Mbps", delay: "2ms" });
const trunk = new PointToPointHelper({ rate: "1.5Mbps", delay: "10ms" });
const addresses = new Ipv4AddressHelper("10.1.1.0/24");
addresses.assign(access.install(n0, n2));
const [n1Address] = addresses.assign(access.install(n1, n2));
const [n3Address] = addresses.assign(trunk.install(n3, n2));

const traffic = { port: 9, rate: "448kbps", size: 210, offTime: 0, stop: "10s" } as const;
new OnOffSource(n0, { ...traffic, address: n3Address, start: "1s" });
new OnOffSource(n3, { ...traffic, address: n1Address, start: "1.1s" });
for (const node of [n1, n3]) new PacketSink(node, { port: 9 });

const monitor = new FlowMonitorHelper(simulator).installAll();
simulator.run({ until: "11s" });

console.log(resultToTable(monitor.getResult()));
const [xmlPath] = process.argv.slice(2);
if (xmlPath) serializeToXmlFile(monitor, xmlPath);
