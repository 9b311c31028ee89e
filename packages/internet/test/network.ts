import { Simulator } from "@packetloom/core";
import { InternetStackHelper, Ipv4, Ipv4AddressHelper, UdpSocket } from "@packetloom/internet";
import { createNodes, PointToPointHelper, SimpleNetDeviceHelper } from "@packetloom/network";

/** Nodes 0, 1, … joined by links, each a list of node ids. Link i is 10.0.(i + 1).0/24. */
export function network(count, links, options = {}) {
  const simulator = new Simulator();
  const nodes = createNodes(simulator, count);
  new InternetStackHelper(options).install(nodes);
  const addresses = new Ipv4AddressHelper();
  const devices = links.map((ids) => {
    const ends = ids.map((id) => nodes[id]);
    const made =
      ends.length === 2
        ? new PointToPointHelper({ rate: "8Mbps", delay: "1ms" }).install(...ends)
        : new SimpleNetDeviceHelper({ delay: "1ms" }).install(ends);
    addresses.assign(made);
    return made;
  });
  const ips = nodes.map((node) => node.get(Ipv4));

  /** Sends one datagram, and returns what IP did with it. */
  function trace(from, address, socketOptions) {
    const log = [];
    const isUdp = (header) => header.protocol === 17;
    const stops = ips.flatMap((ip, id) => [
      ip.unicastForward.connect((header) => isUdp(header) && log.push(id)),
      ip.localDeliver.connect((header) => isUdp(header) && log.push(`${id} delivered`)),
      ip.drop.connect((header, _packet, reason) => isUdp(header) && log.push(`${id} ${reason}`)),
    ]);
    if (!new UdpSocket(nodes[from], socketOptions).sendTo(10, address, 9)) log.push("refused");
    simulator.run();
    for (const stop of stops) stop();
    return log;
  }
  return { simulator, nodes, devices, ips, trace };
}

export const chain = (count, options) =>
  network(
    count,
    Array.from({ length: count - 1 }, (_, id) => [id, id + 1]),
    options,
  );
