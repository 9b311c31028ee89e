// Two senders cannot hear each other, so their frames collide at the receiver between them.
// With RTS and CTS the receiver silences one while the other sends.
//
//   left ── 50 dB ── middle ── 50 dB ── right
import {
  ConstantRateSource,
  createNodes,
  FlowMonitorHelper,
  InternetStackHelper,
  Ipv4AddressHelper,
  MatrixPropagation,
  PacketSink,
  placeNodes,
  resultToTable,
  Simulator,
  WifiHelper,
} from "packetloom";

function measure(rtsThreshold: number | undefined): string {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, ["left", "middle", "right"]);
  const [left, middle, right] = nodes;
  placeNodes(nodes, { type: "grid", spacing: 10, columns: 3 });
  new InternetStackHelper().install(nodes);

  const propagation = new MatrixPropagation([
    { between: [left, middle], loss: 50 },
    { between: [right, middle], loss: 50 },
  ]);
  const radios = new WifiHelper({ standard: "802.11b", rate: "2Mbps", rtsThreshold, propagation }).install(
    nodes,
  );
  const [, address] = new Ipv4AddressHelper().assign(radios);

  new PacketSink(middle, { port: 9 });
  for (const sender of [left, right])
    new ConstantRateSource(sender, { address, port: 9, size: 1400, rate: "3Mbps" });

  const monitor = new FlowMonitorHelper(simulator).installAll();
  simulator.run({ until: "10s" });
  return resultToTable(monitor.getResult());
}

console.log(`Without RTS and CTS\n\n${measure(undefined)}\n\nWith RTS and CTS\n\n${measure(100)}`);
