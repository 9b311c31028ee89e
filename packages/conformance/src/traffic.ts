import { Simulator } from "@packetloom/core";
import { InternetStackHelper, type IpAddress, Ipv4AddressHelper } from "@packetloom/internet";
import { createNodes, type NetDevice, type Node } from "@packetloom/network";

/** Joins two nodes, and returns their devices in the same order. */
export type MakeLink = (a: Node, b: Node) => readonly NetDevice[];

/** Two nodes with IP on a link, in a simulation of their own. */
export class Bench {
  readonly simulator = new Simulator();
  readonly sender: NetDevice;
  readonly receiver: NetDevice;
  readonly address: IpAddress;
  /** The reason of each drop that a device reported. */
  readonly drops: string[] = [];

  constructor(makeLink: MakeLink) {
    const nodes = createNodes(this.simulator, ["a", "b"]);
    new InternetStackHelper().install(nodes);
    [this.sender, this.receiver] = makeLink(...nodes) as [NetDevice, NetDevice];
    this.address = new Ipv4AddressHelper().assign([this.sender, this.receiver])[1];
    for (const node of nodes) node.deviceDrop.connect((_packet, reason) => this.drops.push(reason));
  }

  run(): void {
    this.simulator.run({ until: "300s" });
  }
}
