import { parseTime } from "@packetloom/core";
import { quote, type ScenarioPath } from "../problem.js";
import type { LinkSpec, LossSpec, SpanSpec } from "../scenario.js";
import type { Checker } from "./checker.js";

/** The host numbers of a /24. */
const MOST_ON_A_NETWORK = 254;

export function checkSpan(
  checker: Checker,
  { start, stop }: SpanSpec,
  path: ScenarioPath,
  owner = "the",
): void {
  if (stop !== undefined && parseTime(stop) < parseTime(start))
    checker.report([...path, "stop"], `${stop} is before ${owner} start, ${start}`);
}

function checkLoss(checker: Checker, loss: LossSpec, path: ScenarioPath): void {
  if (loss.model === "burst" && loss.minSize > loss.maxSize) {
    checker.report([...path, "minSize"], `${loss.minSize} is above maxSize, ${loss.maxSize}`);
  }
  if (loss.model === "outage")
    for (const [at, span] of loss.periods.entries()) checkSpan(checker, span, [...path, "periods", at]);
}

function checkEnds(checker: Checker, { between, type }: LinkSpec, path: ScenarioPath): Set<string> {
  if (type === "csma" ? between.length < 2 : between.length !== 2) {
    checker.report(
      path,
      `a ${type} link joins two ${type === "csma" ? "or more " : ""}nodes, not ${between.length}`,
    );
  }
  const ends = new Set<string>();
  for (const [at, name] of between.entries()) {
    if (checker.checkNode(name, [...path, at]) && ends.has(name))
      checker.report([...path, at], `${quote(name)} is on this link twice`);
    if (type !== "csma" && checker.bridges.has(name))
      checker.report([...path, at], `${quote(name)} is a bridge, whose links must have type: csma`);
    ends.add(name);
  }
  return ends;
}

function checkLink(checker: Checker, link: LinkSpec, path: ScenarioPath): void {
  const ends = checkEnds(checker, link, [...path, "between"]);
  const checkEnd = (name: string, place: ScenarioPath): void => {
    if (checker.checkNode(name, place) && !ends.has(name))
      checker.report(place, `${quote(name)} is not on this link`);
  };
  for (const [at, loss] of link.loss.entries()) {
    checkEnd(loss.at, [...path, "loss", at, "at"]);
    checkLoss(checker, loss, [...path, "loss", at]);
  }
  for (const [at, span] of link.down.entries()) {
    if (span.at !== undefined) checkEnd(span.at, [...path, "down", at, "at"]);
    checkSpan(checker, span, [...path, "down", at]);
  }
  if (checker.scenario.ip !== 4 && link.mtu !== undefined && link.mtu < 1280)
    checker.report([...path, "mtu"], "IPv6 needs at least 1280");
  if (link.type === "csma" && link.encapsulation === "llc" && link.mtu > 1492)
    checker.report([...path, "mtu"], "LLC allows at most 1492");
  if (link.type === "tunnel") {
    for (const [at, name] of link.between.entries()) {
      checker.claimPort("udp", name, link.port, path);
      const first = checker.layout.linksOf(name)[0];
      if (checker.scenario.links[first ?? -1]?.type === "tunnel") {
        checker.report(
          [...path, "between", at],
          `${quote(name)} needs a link before this one, for the tunnel to run over`,
        );
      }
    }
  } else if (link.qdisc?.type === "red" && link.qdisc.minThreshold > link.qdisc.maxThreshold) {
    checker.report([...path, "qdisc", "minThreshold"], `is above maxThreshold, ${link.qdisc.maxThreshold}`);
  }
}

function checkRoutes(checker: Checker): void {
  const { layout, scenario } = checker;
  for (const [position, route] of scenario.routes.entries()) {
    const path = ["routes", position];
    if (
      !(["at", "to", "via"] as const)
        .map((key) => checker.checkHost(route[key], [...path, key]))
        .every(Boolean)
    )
      continue;
    const shared = layout.sharedLink(route.at, [route.via]);
    if (shared === undefined)
      checker.report([...path, "via"], `${quote(route.via)} shares no link with ${quote(route.at)}`);
    else if (route.to === route.via && scenario.links[shared]?.type === "tunnel") {
      checker.report([...path, "to"], "the route to a tunnel's end cannot lead through that tunnel");
    }
  }
}

export function checkLinks(checker: Checker): void {
  const { scenario, layout } = checker;
  for (const [at, link] of scenario.links.entries()) checkLink(checker, link, ["links", at]);
  for (const at of layout.loops)
    checker.report(
      ["links", at],
      "this link closes a loop of bridges, in which broadcasts would circle for ever",
    );
  for (const [at, hosts] of layout.networks.entries()) {
    if (scenario.ip !== 6 && hosts.length > MOST_ON_A_NETWORK) {
      checker.report(
        ["links", at, "between"],
        `${hosts.length} nodes do not fit in an IPv4 network, which holds ${MOST_ON_A_NETWORK}`,
      );
    }
  }
  checkRoutes(checker);
}
