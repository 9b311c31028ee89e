import { Simulator } from "@packetloom/core";
import { createNodes, Packet, PointToPointHelper, SimpleNetDeviceHelper } from "@packetloom/network";

export const PROTOCOL = 0x88b5;

/** Two devices of the given kind, and what the second one receives. */
export function link(kind, options = {}, simulator = new Simulator()) {
  const nodes = createNodes(simulator, ["a", "b"]);
  const [sender, receiver] =
    kind === "simple"
      ? new SimpleNetDeviceHelper(options).install(nodes)
      : new PointToPointHelper({ rate: "8Mbps", ...options }).install(...nodes);
  const received = [];
  receiver.setProtocolHandler(PROTOCOL, {
    receive: ({ uid, size }) => received.push({ uid, size, time: simulator.now, context: simulator.context }),
  });
  const send = (size, origin = simulator) =>
    sender.send(new Packet(origin, size), receiver.address, PROTOCOL);
  return { simulator, sender, receiver, received, send };
}
