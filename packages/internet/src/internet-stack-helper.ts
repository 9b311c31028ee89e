import { OptionSet } from "@packetloom/core";
import { Node } from "@packetloom/network";
import type { IpHandler, IpOptions } from "./ip/ip-layer.js";
import { Ipv4 } from "./ipv4/ipv4.js";
import { Ipv6 } from "./ipv6/ipv6.js";
import { GlobalRouting } from "./routing/global-routing.js";
import { Tcp } from "./tcp/tcp.js";
import { Udp } from "./udp/udp.js";
import { IpProtocol } from "./wire/ip-header.js";

/** Options of an {@link InternetStackHelper}. */
export interface InternetStackOptions extends IpOptions {
  /** The IP version, or `"dual"` for both. Default 4. */
  readonly ip?: 4 | 6 | "dual" | undefined;
  /** Whether nodes find shortest paths by themselves. Default true; with false, only static routes count. */
  readonly globalRouting?: boolean | undefined;
  /** Whether global routing spreads flows over equal paths. Default false. */
  readonly ecmp?: boolean | undefined;
}

const LAYERS = { 4: [Ipv4], 6: [Ipv6], dual: [Ipv4, Ipv6] } as const;

const OPTIONS = new OptionSet<InternetStackOptions>("InternetStackHelper", {
  ip: "other",
  globalRouting: "other",
  ecmp: "other",
  reassemblyTimeout: "time",
  neighbours: "other",
});

/** Most nodes of a large network never see TCP or UDP, so each is made when its first packet arrives. */
function standardTransport(node: Node, protocol: number): IpHandler | undefined {
  if (protocol === IpProtocol.udp) return Udp.of(node);
  return protocol === IpProtocol.tcp ? Tcp.of(node) : undefined;
}

/** Gives nodes IP, ICMP, routing, UDP and TCP. */
export class InternetStackHelper {
  readonly #options: InternetStackOptions;

  constructor(options: InternetStackOptions = {}) {
    if (!Object.hasOwn(LAYERS, options.ip ?? 4))
      throw new RangeError(`ip must be 4, 6 or "dual", not ${options.ip}`);
    this.#options = { ...options };
  }

  /** Installs the stack on a node, or on each of several. */
  install(nodes: Node | Iterable<Node>): void {
    const options = this.#options;
    const isList = typeof (nodes as Iterable<Node>)?.[Symbol.iterator] === "function";
    for (const node of isList ? (nodes as Iterable<Node>) : [nodes as Node]) {
      OPTIONS.check(
        options,
        Node.check(node, "InternetStackHelper").simulator.log,
        this.constructor !== InternetStackHelper,
      );
      for (const Layer of LAYERS[options.ip ?? 4]) {
        const ip = new Layer(node, options);
        ip.makeHandler = standardTransport;
        if (options.globalRouting ?? true) ip.addRoutingProtocol(new GlobalRouting(options), -10);
      }
    }
  }
}
