import { Simulator } from "@packetloom/core";
import { InternetStackHelper, Ipv4AddressHelper, Ipv6AddressHelper } from "@packetloom/internet";
import { createNodes, PointToPointHelper } from "@packetloom/network";

/** Nodes named by the ends of `links`, each of which is [one, other, rate, delay]. */
export function world(links, { ip = 4, ecmp = false, queue = "100000p", seed = 1 } = {}) {
  const simulator = new Simulator({ seed });
  simulator.onWarning = undefined;
  const all = createNodes(simulator, [...new Set(links.flatMap((link) => link.slice(0, 2)))]);
  const nodes = Object.fromEntries(all.map((node) => [node.name, node]));
  new InternetStackHelper({ ip, ecmp }).install(all);
  const addresses = ip === 4 ? new Ipv4AddressHelper() : new Ipv6AddressHelper();
  for (const [one, other, rate, delay] of links)
    addresses.assign(new PointToPointHelper({ rate, delay, queue }).install(nodes[one], nodes[other]));
  const warnings = () =>
    Object.fromEntries(simulator.log.warnings.map(({ code, message }) => [code, message]));
  return { simulator, nodes, warnings };
}

/** Hosts h0, h1, … with these rates, around a hub. */
export function star(rates, options) {
  const made = world(
    rates.map((rate, at) => [`h${at}`, "hub", rate, "10us"]),
    options,
  );
  return { ...made, hosts: rates.map((_, at) => made.nodes[`h${at}`]) };
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
