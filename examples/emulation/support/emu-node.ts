import { InternetStackHelper, Ipv4, Node, Simulator } from "packetloom";
import { EmuFdNetDeviceHelper } from "packetloom/node";
import { isolate, LinuxHost } from "./linux-hosts.js";

/** A simulated node at 10.200.1.1, on a raw socket, and a Linux host at 10.200.1.2 on the same cable. */
export async function buildEmuNode(): Promise<[Node, LinuxHost]> {
  isolate();
  const host = await LinuxHost.onCable("veth0", "10.200.1.2/24");
  const node = new Node(new Simulator(), "simulated");
  new InternetStackHelper().install(node);
  node
    .get(Ipv4)
    .addInterface(new EmuFdNetDeviceHelper({ deviceName: "veth0" }).install(node), "10.200.1.1/24");
  return [node, host];
}
