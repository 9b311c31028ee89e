import { GlobalRouting, type IpAddress, IpLayer, type Route } from "@packetloom/internet";
import { CsmaNetDevice, type NetDevice, type Node, PointToPointNetDevice } from "@packetloom/network";

/** One way on from a node. */
export interface Step {
  readonly device: NetDevice;
  /** Undefined if it is not on the device's own channel, as behind a bridge. */
  readonly next: Node | undefined;
}

/** What a frame has beside its IP packet, in bytes. */
const FRAMING = { ppp: 2, dix: 18, llc: 26 } as const;

export function framingOf(device: NetDevice): number {
  if (device instanceof CsmaNetDevice) return FRAMING[device.encapsulation];
  return device instanceof PointToPointNetDevice ? FRAMING.ppp : 0;
}

function routesOf(ip: IpLayer, destination: IpAddress): readonly Route[] {
  const usual = ip.routeTo(destination);
  if (usual === undefined) return [];
  const equal =
    ip.staticRouting.route(destination) ?? ip.findRoutingProtocol(GlobalRouting)?.route(destination);
  return Array.isArray(equal) && equal[0].interface === usual.interface ? equal : [usual];
}

/** Whether no link joins `node` to `destination`. A host's default route hides that from TCP, which tries for minutes. */
export function isCutOff(node: Node, destination: IpAddress): boolean {
  const ip = IpLayer.of(node, destination.version);
  return (
    ip?.findRoutingProtocol(GlobalRouting)?.reaches(destination) === false &&
    !ip.staticRouting.route(destination)
  );
}

/** The ways by which `node` sends to `destination`: several where flows are spread over equal paths. */
export function stepsFrom(node: Node, destination: IpAddress): Step[] {
  const { version } = destination;
  const ip = IpLayer.of(node, version);
  return (ip ? routesOf(ip, destination) : []).flatMap(({ interface: { device }, gateway }) => {
    if (device === undefined) return [];
    const isNext = (other: NetDevice): boolean | undefined =>
      device.isPointToPoint
        ? other !== device
        : IpLayer.of(other.node, version)
            ?.interfaceFor(other)
            ?.hasAddress(gateway ?? destination);
    return { device, next: device.channel?.devices.find(isNext)?.node };
  });
}
