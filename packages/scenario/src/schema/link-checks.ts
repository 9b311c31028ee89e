import { quote, type ScenarioPath } from "../problem.js";
import type { LinkSpec } from "../scenario.js";
import type { Checker } from "./checker.js";
import { checkSpan } from "./span.js";

/** The host numbers of a /16. */
const MOST_ON_A_NETWORK = 65534;

function checkEnds(checker: Checker, { between, type }: LinkSpec, path: ScenarioPath): Set<string> {
  const { isPointToPoint } = checker.models.get("links", type);
  if (isPointToPoint ? between.length !== 2 : between.length < 2)
    checker.report(
      path,
      `a ${type} link joins two ${isPointToPoint ? "" : "or more "}nodes, not ${between.length}`,
    );
  const ends = new Set<string>();
  for (const [at, name] of between.entries()) {
    if (checker.checkNode(name, [...path, at]) && ends.has(name))
      checker.report([...path, at], `${quote(name)} is on this link twice`);
    if (isPointToPoint && checker.bridges.has(name))
      checker.report([...path, at], `${quote(name)} is a bridge, whose wires must have type: csma`);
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
    checker.checkModel("errorModels", loss.model, loss, [...path, "loss", at]);
  }
  for (const [at, span] of link.down.entries()) {
    if (span.at !== undefined) checkEnd(span.at, [...path, "down", at, "at"]);
    checkSpan(checker, span, [...path, "down", at]);
  }
  if (checker.scenario.ip !== 4 && link.mtu !== undefined && link.mtu < 1280)
    checker.report([...path, "mtu"], "IPv6 needs at least 1280");
  checker.checkModel("links", link.type, link, path);
  if ("qdisc" in link && link.qdisc)
    checker.checkModel("queueDiscs", link.qdisc.type, link.qdisc, [...path, "qdisc"]);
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
  for (const at of scenario.links.keys()) {
    const hosts = layout.hostsFrom(at);
    if (scenario.ip !== 6 && hosts.length > MOST_ON_A_NETWORK) {
      checker.report(
        ["links", at, "between"],
        `${hosts.length} nodes do not fit in an IPv4 network, which holds ${MOST_ON_A_NETWORK}`,
      );
    }
  }
  checkRoutes(checker);
}
