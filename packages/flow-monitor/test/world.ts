import { Simulator, Timer } from "@packetloom/core";
import { FlowMonitorHelper } from "@packetloom/flow-monitor";
import { InternetStackHelper, Ipv4AddressHelper, UdpSocket } from "@packetloom/internet";
import { createNodes, PointToPointHelper } from "@packetloom/network";

/** A chain n0, n1, … with one link for each entry of `links`, and a monitor on every node. */
export function world(links, monitorOptions) {
  const simulator = new Simulator();
  const nodes = createNodes(
    simulator,
    Array.from({ length: links.length + 1 }, (_, id) => `n${id}`),
  );
  new InternetStackHelper().install(nodes);
  const addresses = new Ipv4AddressHelper();
  const devices = links.map((link, at) =>
    new PointToPointHelper({ rate: "8Mbps", ...link }).install(nodes[at], nodes[at + 1]),
  );
  const last = devices.map((pair) => addresses.assign(pair)).at(-1)[1];
  const sink = new UdpSocket(nodes.at(-1), { localPort: 9 });
  const monitor = new FlowMonitorHelper(simulator, monitorOptions).installAll();

  /** Sends from the first node to the last. The default size makes a frame of 1,000 bytes, which takes 1 ms. */
  function send({ count = 1, interval = "100ms", start = 0, size = 970, ...options } = {}) {
    const socket = new UdpSocket(nodes[0], options);
    let left = count;
    const timer = new Timer(simulator, () => {
      socket.sendTo(size, last, 9);
      if (--left > 0) timer.start(interval);
    });
    timer.start(start);
  }

  function fates(until, from = monitor) {
    simulator.run({ until });
    const [{ txPackets, rxPackets, lostPackets, inFlightPackets }] = from.getFlowStats();
    return { sent: txPackets, received: rxPackets, lost: lostPackets, inFlight: inFlightPackets };
  }
  return { simulator, nodes, devices, monitor, sink, send, fates };
}
