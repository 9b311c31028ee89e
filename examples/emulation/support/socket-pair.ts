import {
  createNodes,
  InternetStackHelper,
  type IpAddress,
  Ipv4AddressHelper,
  type Node,
  type Simulator,
} from "packetloom";
import { FdNetDeviceHelper } from "packetloom/node";

/** Two nodes whose frames cross a socket pair, and the address of the second. */
export function buildSocketPair(simulator: Simulator): [Node, Node, IpAddress] {
  const [first, second] = createNodes(simulator, ["first", "second"]);
  new InternetStackHelper().install([first, second]);
  const [, address] = new Ipv4AddressHelper().assign(new FdNetDeviceHelper().installPair(first, second));
  return [first, second, address];
}
