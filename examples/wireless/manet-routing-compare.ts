// OLSR, AODV and DSDV in turn, among 50 nodes that roam a strip of 300 by 1,500 metres. Ten of them send to ten others.
// manet-routing-compare.yaml is the same as a scenario, for sweeps.
import {
  Aodv,
  ConstantRateSource,
  createNodes,
  Dsdv,
  FlowMonitorHelper,
  InternetStackHelper,
  type Ipv4Address,
  Ipv4AddressHelper,
  installRouting,
  type Node,
  Olsr,
  PacketSink,
  RandomWaypointMobility,
  RangePropagation,
  type RoutingProtocol,
  Simulator,
  WifiHelper,
} from "packetloom";

const FLOWS = 10;

function measure(name: string, Protocol: new () => RoutingProtocol): string {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, 50);
  for (const node of nodes)
    new RandomWaypointMobility(node, { area: { width: 300, length: 1500 }, speed: { min: 1, max: 20 } });
  new InternetStackHelper().install(nodes);
  const wifi = new WifiHelper({
    standard: "802.11b",
    rate: "11Mbps",
    propagation: new RangePropagation({ range: 250 }),
  });
  const addresses = new Ipv4AddressHelper().assign(wifi.install(nodes));
  installRouting(nodes, () => new Protocol());

  for (let at = 0; at < FLOWS; at++) {
    const address = addresses[at] as Ipv4Address;
    new PacketSink(nodes[at] as Node, { port: 9 });
    new ConstantRateSource(nodes[FLOWS + at] as Node, {
      address,
      port: 9,
      size: 64,
      interval: "250ms",
      start: `${30_000 + 23 * at}ms`,
    });
  }

  const monitor = new FlowMonitorHelper(simulator).installAll();
  simulator.run({ until: "100s" });

  const { flows, routing } = monitor.getResult();
  const [sent, received, delay] = (["txPackets", "rxPackets", "delaySum"] as const).map((field) =>
    flows.reduce((sum, flow) => sum + Number(flow[field]), 0),
  ) as [number, number, number];
  return row(
    name,
    sent,
    `${((100 * received) / sent).toFixed(1)}%`,
    `${(delay / received / 1e6).toFixed(1)} ms`,
    routing?.packets ?? 0,
  );
}

function row(...cells: (string | number)[]): string {
  return cells
    .map((cell) => String(cell).padEnd(12))
    .join("")
    .trimEnd();
}

console.log(row("Protocol", "Sent", "Delivered", "Mean delay", "Routing packets"));
for (const [name, Protocol] of Object.entries({ OLSR: Olsr, AODV: Aodv, DSDV: Dsdv }))
  console.log(measure(name, Protocol));
