import { Node } from "@packetloom/network";
import { Ipv4 } from "./ipv4/ipv4.js";
import { GlobalRouting } from "./routing/global-routing.js";

/** Options of an {@link InternetStackHelper}. */
export interface InternetStackOptions {
  /** Whether nodes find shortest paths by themselves. Default true; with false, only static routes count. */
  readonly globalRouting?: boolean | undefined;
}

/** Gives nodes IP, routing and sockets. */
export class InternetStackHelper {
  readonly #options: InternetStackOptions;

  constructor(options: InternetStackOptions = {}) {
    this.#options = { ...options };
  }

  /** Installs the stack on a node, or on each of several. */
  install(nodes: Node | Iterable<Node>): void {
    for (const node of nodes instanceof Node ? [nodes] : nodes) {
      const ip = new Ipv4(node);
      if (this.#options.globalRouting ?? true) ip.addRoutingProtocol(new GlobalRouting(), -10);
    }
  }
}
