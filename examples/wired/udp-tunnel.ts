// An IP-in-UDP tunnel, made by hand from two VirtualNetDevices. (UdpTunnel is the ready-made form.)
//
//   left ── router ── right        10.0.x.x, which the router sees
//   left ════════════ right        192.168.0.x, inside the tunnel
import {
  ConstantRateSource,
  createNodes,
  EtherType,
  FlowMonitorHelper,
  InternetStackHelper,
  type IpAddress,
  Ipv4,
  Ipv4AddressHelper,
  type Node,
  PacketSink,
  PointToPointHelper,
  resultToTable,
  Simulator,
  UdpSocket,
  VirtualNetDevice,
} from "packetloom";

const TUNNEL_PORT = 4754;

function openTunnelEnd(node: Node, innerAddress: string, peer: IpAddress): void {
  const socket = new UdpSocket(node, { localPort: TUNNEL_PORT });
  const device = new VirtualNetDevice(node, {
    mtu: 1472,
    onSend: (packet) => socket.sendTo(packet, peer, TUNNEL_PORT),
  });
  socket.onReceive = (packet) => device.receive(packet, EtherType.ipv4);
  node.get(Ipv4).addInterface(device, innerAddress);
}

const simulator = new Simulator();
const [left, router, right] = createNodes(simulator, ["left", "router", "right"]);
new InternetStackHelper().install([left, router, right]);
const links = new PointToPointHelper({ rate: "8Mbps", delay: "5ms" });
const addresses = new Ipv4AddressHelper();
const [leftAddress] = addresses.assign(links.install(left, router));
const [, rightAddress] = addresses.assign(links.install(router, right));
openTunnelEnd(left, "192.168.0.1/24", rightAddress);
openTunnelEnd(right, "192.168.0.2/24", leftAddress);

new PacketSink(right, { port: 9 });
new ConstantRateSource(left, { address: "192.168.0.2", port: 9, size: 942, interval: "10ms", count: 100 });
router.devices[0]?.macRx.connect((frame) => frame.uid === 0 && console.log(`The router sees: ${frame}\n`));

const monitor = new FlowMonitorHelper(simulator).installAll();
simulator.run();
console.log(resultToTable(monitor.getResult()));
