import { parseTime, Simulator } from "@packetloom/core";
import { type Problem, quote, type ScenarioPath } from "../problem.js";
import type { FlowSpec, LinkSpec, PeriodSpec, Scenario } from "../scenario.js";
import { likelyMeant } from "./explain.js";

/** Looking for a similar name reads every name, so only the first few problems get that help. */
const MOST_SUGGESTIONS = 20;

/** The checks that look at several parts of a scenario together. */
class CrossCheck {
  readonly problems: Problem[] = [];
  readonly #scenario: Scenario;
  readonly #nodes = new Map<string, number>();
  readonly #listeners = new Map<string, number>();

  constructor(scenario: Scenario) {
    this.#scenario = scenario;
    try {
      new Simulator(scenario);
    } catch (error) {
      this.#report(["seed"], (error as Error).message);
    }
    for (const [at, name] of scenario.nodes.entries()) {
      const first = this.#nodes.get(name);
      if (first === undefined) this.#nodes.set(name, at);
      else this.#report(["nodes", at], `duplicate name: ${quote(name)} is also nodes[${first}]`);
    }
    for (const [at, link] of scenario.links.entries()) this.#checkLink(link, ["links", at]);
    for (const [at, flow] of scenario.flows.entries()) this.#checkFlow(flow, at);
  }

  #report(path: ScenarioPath, message: string): void {
    this.problems.push({ path, message });
  }

  #checkNode(name: string, path: ScenarioPath): boolean {
    if (this.#nodes.has(name)) return true;
    const meant =
      this.problems.length < MOST_SUGGESTIONS ? likelyMeant(name, this.#scenario.nodes) : undefined;
    this.#report(
      path,
      `unknown node ${quote(name)}; ${meant ? `did you mean ${quote(meant)}?` : "add it to nodes"}`,
    );
    return false;
  }

  #checkLink({ between, loss }: LinkSpec, path: ScenarioPath): void {
    if (between.length !== 2)
      this.#report([...path, "between"], `a point-to-point link joins two nodes, not ${between.length}`);
    const ends = new Set<string>();
    for (const [at, name] of between.entries()) {
      const place = [...path, "between", at];
      if (this.#checkNode(name, place) && ends.has(name))
        this.#report(place, `${quote(name)} is on this link twice`);
      ends.add(name);
    }
    for (const [at, model] of loss.entries()) {
      const place = [...path, "loss", at];
      if (this.#checkNode(model.at, [...place, "at"]) && !ends.has(model.at)) {
        this.#report([...place, "at"], `${quote(model.at)} is not on this link`);
      }
      if (model.model === "burst" && model.minSize > model.maxSize) {
        this.#report([...place, "minSize"], `${model.minSize} is above maxSize, ${model.maxSize}`);
      }
    }
  }

  #checkFlow(flow: FlowSpec, position: number): void {
    const path = ["flows", position];
    this.#checkNode(flow.from, [...path, "from"]);
    this.#checkNode(flow.to, [...path, "to"]);
    if (flow.stop !== undefined && parseTime(flow.stop) < parseTime(flow.start)) {
      this.#report([...path, "stop"], `${flow.stop} is before the flow's start, ${flow.start}`);
    }
    const listener = `${flow.port} ${flow.to}`;
    const other = this.#listeners.get(listener);
    if (flow.port > 65535)
      this.#report([...path, "port"], `the default, ${flow.port}, is above 65535; give this flow a port`);
    else if (other === undefined) this.#listeners.set(listener, position);
    else
      this.#report(
        [...path, "port"],
        `port ${flow.port} at ${quote(flow.to)} is already used by flows[${other}]`,
      );
    if (flow.type === "on-off") {
      this.#checkPeriod(flow.onTime, [...path, "onTime"]);
      this.#checkPeriod(flow.offTime, [...path, "offTime"]);
    }
  }

  #checkPeriod(period: PeriodSpec, path: ScenarioPath): void {
    if (typeof period === "string") return;
    if (period.distribution === "uniform" && parseTime(period.min) > parseTime(period.max)) {
      this.#report([...path, "min"], `${period.min} is above max, ${period.max}`);
    }
    if (
      period.distribution === "pareto" &&
      period.bound &&
      parseTime(period.bound) <= parseTime(period.scale)
    ) {
      this.#report([...path, "bound"], `must be above the scale, ${period.scale}`);
    }
  }
}

export function crossCheck(scenario: Scenario): Problem[] {
  return new CrossCheck(scenario).problems;
}
