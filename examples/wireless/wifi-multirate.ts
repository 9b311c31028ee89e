// Each rate control in turn, on a grid of 802.11a radios in which every row carries as much as it can from end to end.
// A control that takes collisions for a weak signal slows down, and so makes the collisions worse.
import {
  ConstantRateSource,
  createNodes,
  formatDataRate,
  InternetStackHelper,
  type Ipv4Address,
  Ipv4AddressHelper,
  installRouting,
  type Node,
  Olsr,
  PacketSink,
  placeNodes,
  RATE_CONTROL_NAMES,
  Simulator,
  WifiHelper,
  type WifiOptions,
} from "packetloom";

const SIDE = 4;
const SECONDS = 5;

function throughputWith(choice: Pick<WifiOptions, "rate" | "rateControl">): string {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, SIDE * SIDE);
  placeNodes(nodes, { type: "grid", spacing: 20 });
  new InternetStackHelper().install(nodes);
  const addresses = new Ipv4AddressHelper().assign(
    new WifiHelper({ standard: "802.11a", ...choice }).install(nodes),
  );
  installRouting(nodes, () => new Olsr());

  const sinks = Array.from({ length: SIDE }, (_, row) => {
    const [first, last] = [SIDE * row, SIDE * row + SIDE - 1];
    // OLSR needs the first seconds to find its routes.
    new ConstantRateSource(nodes[first] as Node, {
      address: addresses[last] as Ipv4Address,
      port: 9,
      size: 1400,
      rate: "5Mbps",
      start: "15s",
    });
    return new PacketSink(nodes[last] as Node, { port: 9 });
  });
  simulator.run({ until: `${15 + SECONDS}s` });
  return formatDataRate((8 * sinks.reduce((sum, sink) => sum + sink.receivedBytes, 0)) / SECONDS);
}

console.log("Rate      Throughput of all rows");
console.log(`6Mbps     ${throughputWith({ rate: "6Mbps" })}`);
for (const rateControl of RATE_CONTROL_NAMES)
  console.log(`${rateControl.padEnd(10)}${throughputWith({ rateControl })}`);
