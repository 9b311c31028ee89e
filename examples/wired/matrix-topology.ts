// Builds a network from an adjacency matrix, and sends a flow from every node to every other.
import {
  ConstantRateSource,
  createNodes,
  FlowMonitorHelper,
  InternetStackHelper,
  type IpAddress,
  Ipv4AddressHelper,
  milliseconds,
  type Node,
  PacketSink,
  PointToPointHelper,
  resultToTable,
  Simulator,
} from "packetloom";

/** A 1 above the diagonal links that row's node to that column's. */
const MATRIX = [
  [0, 1, 0, 0, 1],
  [0, 0, 1, 1, 0],
  [0, 0, 0, 1, 0],
  [0, 0, 0, 0, 1],
  [0, 0, 0, 0, 0],
];

const simulator = new Simulator();
const nodes = createNodes(simulator, MATRIX.length);
new InternetStackHelper().install(nodes);

const links = new PointToPointHelper({ rate: "10Mbps", delay: "2ms" });
const addresses = new Ipv4AddressHelper();
const addressOf = new Map<Node, IpAddress>();
for (const row of nodes) {
  for (const column of nodes.filter(({ id }) => MATRIX[row.id]?.[id] === 1)) {
    const [near, far] = addresses.assign(links.install(row, column));
    addressOf.set(row, near).set(column, far);
  }
}

for (const [to, address] of addressOf) {
  new PacketSink(to, { port: 9 });
  for (const from of nodes.filter((node) => node !== to)) {
    // Each starts at its own moment, so that no two packets meet.
    const start = milliseconds(5 * (from.id * nodes.length + to.id));
    new ConstantRateSource(from, { address, port: 9, size: 970, interval: "200ms", count: 10, start });
  }
}

const monitor = new FlowMonitorHelper(simulator).installAll();
simulator.run();
console.log(resultToTable(monitor.getResult()));
