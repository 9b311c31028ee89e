// Each congestion control in turn across a 10 Mbit/s, 40 ms path with a deep queue, clean and then lossy.
import {
  BulkSource,
  CONGESTION_NAMES,
  type CongestionName,
  createNodes,
  formatDataRate,
  formatTime,
  InternetStackHelper,
  Ipv4AddressHelper,
  nanoseconds,
  PointToPointHelper,
  RateErrorModel,
  Simulator,
  TcpSink,
} from "packetloom";

const SECONDS = 30;

function measure(congestion: CongestionName, lossRate: number): string {
  const simulator = new Simulator();
  const [sender, router, receiver] = createNodes(simulator, ["sender", "router", "receiver"]);
  new InternetStackHelper().install([sender, router, receiver]);
  const addresses = new Ipv4AddressHelper();
  addresses.assign(new PointToPointHelper({ rate: "100Mbps", delay: "1ms" }).install(sender, router));
  const bottleneck = new PointToPointHelper({ rate: "10Mbps", delay: "19ms", queue: "150p" }).install(
    router,
    receiver,
  );
  bottleneck[1].receiveErrorModel = new RateErrorModel({ unit: "packet", rate: lossRate });
  const [, address] = addresses.assign(bottleneck);

  const sink = new TcpSink(receiver, { port: 5000, congestion });
  const { socket } = new BulkSource(sender, { address, port: 5000, congestion });
  const rtts: number[] = [];
  socket.rttSample.connect((rtt) => rtts.push(rtt));
  simulator.run({ until: `${SECONDS}s` });

  const meanRtt = nanoseconds(rtts.reduce((sum, rtt) => sum + rtt) / rtts.length);
  return row(
    congestion,
    `${100 * lossRate}%`,
    formatDataRate((8 * sink.receivedBytes) / SECONDS),
    formatTime(meanRtt),
    socket.retransmissions,
  );
}

function row(...cells: (string | number)[]): string {
  return cells
    .map((cell) => String(cell).padEnd(14))
    .join("")
    .trimEnd();
}

console.log(row("Variant", "Loss", "Goodput", "Mean RTT", "Retransmissions"));
for (const lossRate of [0, 0.01]) {
  for (const congestion of CONGESTION_NAMES) console.log(measure(congestion, lossRate));
}
