import { Simulator } from "@packetloom/core";
import {
  CsmaHelper,
  createNodes,
  Packet,
  PointToPointHelper,
  SimpleNetDeviceHelper,
  VirtualNetDevice,
} from "@packetloom/network";

export const PROTOCOL = 0x88b5;

function virtualPair(nodes) {
  const far = { onSend: () => false };
  const sender = new VirtualNetDevice(nodes[0], {
    onSend: (packet, { protocol }) => receiver.receive(packet, protocol) ?? true,
  });
  const receiver = new VirtualNetDevice(nodes[1], far);
  return [sender, receiver];
}

const KINDS = {
  simple: (nodes, options) => new SimpleNetDeviceHelper(options).install(nodes),
  "point-to-point": (nodes, options) =>
    new PointToPointHelper({ rate: "8Mbps", ...options }).install(...nodes),
  csma: (nodes, options) => new CsmaHelper({ rate: "8Mbps", ...options }).install(nodes),
  virtual: virtualPair,
};

/** Two devices of the given kind, and what the second one receives. */
export function link(kind, options = {}, simulator = new Simulator()) {
  const nodes = createNodes(simulator, ["a", "b"]);
  const [sender, receiver] = KINDS[kind](nodes, options);
  const received = [];
  receiver.setProtocolHandler(PROTOCOL, {
    receive: ({ uid, size }) => received.push({ uid, size, time: simulator.now, context: simulator.context }),
  });
  const send = (size, origin = simulator) =>
    sender.send(new Packet(origin, size), receiver.address, PROTOCOL);
  return { simulator, sender, receiver, received, send };
}
