// What the examples "fifth" and "sixth" share: 1 Mbit/s of TCP over one link that loses a byte in 100,000.
import {
  createNodes,
  InternetStackHelper,
  Ipv4AddressHelper,
  type NetDevice,
  OnOffSource,
  PointToPointHelper,
  RateErrorModel,
  type Simulator,
  TcpSink,
  type TcpSocket,
} from "packetloom";

export function buildLossyTcpLink(simulator: Simulator): {
  socket: TcpSocket;
  sink: TcpSink;
  devices: [NetDevice, NetDevice];
} {
  const [sender, receiver] = createNodes(simulator, ["sender", "receiver"]);
  new InternetStackHelper().install([sender, receiver]);
  const devices = new PointToPointHelper({ rate: "5Mbps", delay: "2ms" }).install(sender, receiver);
  devices[1].receiveErrorModel = new RateErrorModel({ unit: "byte", rate: 1e-5 });
  const [, address] = new Ipv4AddressHelper().assign(devices);

  const sink = new TcpSink(receiver, { port: 8080 });
  const traffic = { rate: "1Mbps", size: 1040, bytes: 1_040_000, offTime: 0, start: "1s" } as const;
  const source = new OnOffSource(sender, {
    ...traffic,
    address,
    port: 8080,
    protocol: "tcp",
    congestion: "newreno",
    mss: 536,
  });
  return { socket: source.tcpSocket as TcpSocket, sink, devices };
}
