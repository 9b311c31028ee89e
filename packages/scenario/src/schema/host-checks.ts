import { IpPrefix, toIpAddress } from "@packetloom/internet";
import { MacAddress } from "@packetloom/network";
import type { ScenarioPath } from "../problem.js";
import type { HostSpec } from "../scenario.js";
import type { Checker } from "./checker.js";

function attempt<T>(checker: Checker, path: ScenarioPath, parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    checker.report(path, (error as Error).message);
    return undefined;
  }
}

function checkPrefixes(
  checker: Checker,
  texts: string | string[] | undefined,
  path: ScenarioPath,
): IpPrefix[] {
  const prefixes = [texts ?? []]
    .flat()
    .flatMap((text) => attempt(checker, path, () => IpPrefix.parse(text)) ?? []);
  const { ip } = checker.scenario;
  const foreign = prefixes.find(({ address }) => ip !== "dual" && address.version !== ip);
  if (foreign) checker.report(path, `${foreign} is not IPv${ip}; write ip: dual at the top`);
  if (new Set(prefixes.map(({ address }) => address.version)).size < prefixes.length)
    checker.report(path, "give at most one address of each IP version");
  return prefixes;
}

function checkHost(checker: Checker, host: HostSpec, path: ScenarioPath, used: Set<string>): void {
  const { node, via, device, address, hostAddress, gateway, mac } = host;
  const require = (key: keyof HostSpec, why: string): void =>
    void (host[key] === undefined && checker.report([...path, key], `is missing; ${why}`));
  const forbid = (key: keyof HostSpec, why: string): void =>
    void (host[key] !== undefined && checker.report([...path, key], why));
  checker.checkNode(node, [...path, "node"]);
  if (checker.bridges.has(node)) forbid("address", "a bridge has no address");
  else require("address", "write the node's, as in 10.200.1.1/24");
  const own = checkPrefixes(checker, address, [...path, "address"]);
  const theirs = checkPrefixes(checker, hostAddress, [...path, "hostAddress"]);
  for (const name of [...own, ...theirs]
    .map((prefix) => String(prefix.address))
    .concat(via === "tap" && device ? device : [])) {
    if (used.has(name)) checker.report(path, `${name} is used twice`);
    used.add(name);
  }
  const router =
    gateway === undefined ? undefined : attempt(checker, [...path, "gateway"], () => toIpAddress(gateway));
  if (router && !own.some((prefix) => prefix.contains(router)))
    checker.report([...path, "gateway"], "must be on the network of address");
  if (mac !== undefined) attempt(checker, [...path, "mac"], () => MacAddress.parse(mac));
  if (via === "emu") require("device", "write the name of the host's interface");
  if (via === "emu") forbid("hostAddress", "is for a TAP; a real interface has its own address");
  if (via === "planetlab" && theirs[0]?.address.version !== 4)
    checker.report([...path, "hostAddress"], "vsys needs an IPv4 address for its end");
  if (via !== "planetlab") forbid("vsysFolder", "is for via: planetlab");
  if (via !== "tap") forbid("pi", "is for via: tap");
}

export function checkHosts(checker: Checker): void {
  const { hosts, realtime } = checker.scenario;
  if (hosts.length > 0 && !realtime) checker.report(["hosts"], "real hosts need realtime: true");
  const used = new Set<string>();
  for (const [at, host] of hosts.entries()) checkHost(checker, host, ["hosts", at], used);
}
