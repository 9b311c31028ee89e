import { EtherType, type Node, type Packet } from "@packetloom/network";
import { IpLayer, type IpSendOptions } from "../ip/ip-layer.js";
import { Ipv4Header } from "../wire/ipv4.js";

/** IPv4 on one node. `InternetStackHelper` installs it, and `node.get(Ipv4)` finds it. */
export class Ipv4 extends IpLayer {
  #nextIdentification = 0;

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
  protected override makeHeader(options: IpSendOptions, payloadSize: number): Ipv4Header {
    const { source, destination, protocol, ttl = this.defaultTtl, tos = 0 } = options;
    if (payloadSize > 65515)
      throw new RangeError(`${payloadSize} bytes do not fit in an IPv4 packet, which holds 65515`);
    const identification = this.#nextIdentification;
    this.#nextIdentification = (identification + 1) & 0xffff;
    return new Ipv4Header({ source, destination, protocol, ttl, tos, payloadSize, identification });
  }

  /** @internal */
  protected override takeHeader(packet: Packet): Ipv4Header | undefined {
    return packet.removeHeader(Ipv4Header);
  }
}
