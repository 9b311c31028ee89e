import type { IpAddress } from "@packetloom/internet";
import type { NetDevice, Node } from "@packetloom/network";
import { type Step, stepsFrom } from "./routes.js";

/** A node that starts transfers, evenly to all the others. */
export interface Member {
  readonly node: Node;
  readonly address: IpAddress;
  readonly transfersPerSecond: number;
}

/** Members whose transfers share all their routes, since they are one node and those that hang from it alone. */
interface Site {
  readonly members: Member[];
  transfersPerSecond: number;
}

/** The work grows with the square of the sites. With more, only the members' own links are looked at. */
const MOST_SITES = 1000;

function neighbourOf({ devices }: Node): NetDevice | undefined {
  const [own] = devices;
  if (devices.length !== 1 || !own?.isPointToPoint) return undefined;
  const peer = own.channel?.devices.find((other) => other !== own);
  return peer && peer.node.devices.length > 1 ? peer : undefined;
}

/** The nodes on the ways from `sources` to `target` with their steps, each before those that it sends to. */
function inOrderOfTravel(sources: Iterable<Node>, target: Node, address: IpAddress): [Node, Step[]][] {
  const steps = new Map<Node, Step[]>();
  const waitsFor = new Map<Node, number>();
  const reached = new Set(sources);
  for (const node of reached) {
    const own = node === target ? [] : stepsFrom(node, address);
    steps.set(node, own);
    for (const { next } of own) {
      if (next === undefined) continue;
      reached.add(next);
      waitsFor.set(next, (waitsFor.get(next) ?? 0) + 1);
    }
  }
  const order = [...reached].filter((node) => !waitsFor.has(node));
  for (const node of order) {
    for (const { next } of steps.get(node) ?? []) {
      if (next === undefined) continue;
      const left = (waitsFor.get(next) as number) - 1;
      waitsFor.set(next, left);
      if (left === 0) order.push(next);
    }
  }
  return order.map((node) => [node, steps.get(node) ?? []]);
}

/** How many transfers a second each device sends on, on average, if equal paths share them evenly. */
export function transfersByDevice(members: readonly Member[]): Map<NetDevice, number> {
  const demand = new Map<NetDevice, number>();
  const add = (device: NetDevice, amount: number): unknown =>
    demand.set(device, (demand.get(device) ?? 0) + amount);
  const total = members.reduce((sum, { transfersPerSecond }) => sum + transfersPerSecond, 0);
  const others = members.length - 1;
  const sites = new Map<Node, Site>();
  for (const member of members) {
    const { node, transfersPerSecond } = member;
    const peer = neighbourOf(node);
    if (peer) {
      add(node.devices[0] as NetDevice, transfersPerSecond);
      add(peer, (total - transfersPerSecond) / others);
    }
    const site = sites.get(peer?.node ?? node) ?? { members: [], transfersPerSecond: 0 };
    site.members.push(member);
    site.transfersPerSecond += transfersPerSecond;
    sites.set(peer?.node ?? node, site);
  }
  for (const [target, { members: own }] of sites.size > MOST_SITES ? [] : sites) {
    const arriving = new Map<Node, number>();
    for (const [node, steps] of inOrderOfTravel(sites.keys(), target, (own[0] as Member).address)) {
      const starting = ((sites.get(node)?.transfersPerSecond ?? 0) * own.length) / others;
      const share = (starting + (arriving.get(node) ?? 0)) / steps.length;
      for (const { device, next } of steps) {
        add(device, share);
        if (next) arriving.set(next, (arriving.get(next) ?? 0) + share);
      }
    }
  }
  return demand;
}
