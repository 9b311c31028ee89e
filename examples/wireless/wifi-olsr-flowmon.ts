// Nine radios on a grid, each in range of its nearest neighbours only. OLSR finds the routes, and each sends to the
// node opposite it. Give a file name to also get ns-3's FlowMonitor XML.
import {
  ConstantRateSource,
  createNodes,
  FlowMonitorHelper,
  InternetStackHelper,
  type Ipv4Address,
  Ipv4AddressHelper,
  installRouting,
  Olsr,
  PacketSink,
  placeNodes,
  resultToTable,
  Simulator,
  WifiHelper,
} from "packetloom";
import { serializeToXmlFile } from "packetloom/node";

const simulator = new Simulator();
const nodes = createNodes(simulator, 9);
placeNodes(nodes, { type: "grid", spacing: 45 });
new InternetStackHelper().install(nodes);
const addresses = new Ipv4AddressHelper().assign(
  new WifiHelper({ standard: "802.11a", rate: "6Mbps" }).install(nodes),
);
installRouting(nodes, () => new Olsr());

for (const [at, node] of nodes.entries()) {
  const opposite = nodes.length - 1 - at;
  if (opposite === at) continue;
  new PacketSink(node, { port: 9 });
  const address = addresses[opposite] as Ipv4Address;
  new ConstantRateSource(node, {
    address,
    port: 9,
    size: 512,
    interval: "100ms",
    count: 100,
    start: `${20_000 + 12 * at}ms`,
  });
}

const monitor = new FlowMonitorHelper(simulator).installAll();
simulator.run({ until: "35s" });

console.log(resultToTable(monitor.getResult()));
const [xmlPath] = process.argv.slice(2);
if (xmlPath) serializeToXmlFile(monitor, xmlPath);
