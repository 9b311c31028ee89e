import { EtherType, type Node, type Packet } from "@packetloom/network";
import { IpLayer } from "../ip/ip-layer.js";
import type { IpHeaderFields } from "../wire/ip-header.js";
import { Ipv4Header } from "../wire/ipv4.js";

/** IPv4 on one node. `InternetStackHelper` installs it, and `node.get(Ipv4)` finds it. */
export class Ipv4 extends IpLayer {
  constructor(node: Node) {
    super(node, "127.0.0.1/8");
  }

  override get version(): 4 {
    return 4;
  }

  /** @internal */
  override get etherType(): number {
    return EtherType.ipv4;
  }

  /** @internal */
  protected override makeHeader(fields: IpHeaderFields): Ipv4Header {
    if (fields.payloadSize > 65515)
      throw new RangeError(`${fields.payloadSize} bytes do not fit in an IPv4 packet, which holds 65515`);
    return new Ipv4Header(fields);
  }

  /** @internal */
  protected override takeHeader(packet: Packet): Ipv4Header | undefined {
    return packet.removeHeader(Ipv4Header);
  }
}
