import { findNodeByAddress, type IpAddress, type Route, RoutingProtocol } from "@packetloom/internet";

/** Sends what is for the node `to` over the point-to-point link to the node `via`, while that is up. */
export class DetourRouting extends RoutingProtocol {
  readonly #to: string;
  readonly #via: string;

  constructor({ to, via }: { readonly to: string; readonly via: string }) {
    super();
    this.#to = to;
    this.#via = via;
  }

  override get isCacheable(): boolean {
    return true;
  }

  override route(destination: IpAddress): Route | undefined {
    if (findNodeByAddress(this.ip.node.simulator, destination)?.name !== this.#to) return undefined;
    const found = this.ip.interfaces.find(
      ({ device }) => device?.isLinkUp && device.channel?.devices.some(({ node }) => node.name === this.#via),
    );
    return found && { interface: found };
  }
}
