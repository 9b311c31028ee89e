import type { Scenario } from "./scenario.js";

/** A node's place on a link: the link's index, and the node's among its ends. */
export type Attachment = readonly [link: number, end: number];

/** How a scenario's links form IP networks. Links that bridges join are one network, numbered after the first of them. */
export class Layout {
  /** For each link, the hosts of the network that it is the first link of; empty for the others. */
  readonly networks: Attachment[][];
  /** The links that close a loop of bridges. */
  readonly loops: number[] = [];
  readonly #scenario: Scenario;
  readonly #firstLink: number[];
  #linksByNode: Map<string, number[]> | undefined;

  constructor(scenario: Scenario) {
    const { links, bridges } = scenario;
    this.#scenario = scenario;
    this.#firstLink = links.map((_, at) => at);
    const isBridge = new Set(bridges);
    for (const bridge of isBridge) {
      const [first = 0, ...others] = this.linksOf(bridge);
      for (const other of others) this.#join(first, other);
    }
    this.networks = links.map(() => []);
    for (const [at, { between }] of links.entries()) {
      const hosts = this.networks[this.#networkOf(at)] as Attachment[];
      for (const [end, name] of between.entries()) if (!isBridge.has(name)) hosts.push([at, end]);
    }
  }

  /** The indices of a node's links, in order. */
  linksOf(node: string): readonly number[] {
    if (this.#linksByNode === undefined) {
      this.#linksByNode = new Map(this.#scenario.nodes.map((name) => [name, []]));
      for (const [at, { between }] of this.#scenario.links.entries())
        for (const name of between) this.#linksByNode.get(name)?.push(at);
    }
    return this.#linksByNode.get(node) ?? [];
  }

  /** The first link of `node` whose network all the `others` are on. Tunnels come first, since only a static route can use one. */
  sharedLink(node: string, others: readonly string[]): number | undefined {
    if (others.length === 0 || others.includes(node)) return undefined;
    const shared = this.linksOf(node).filter((link) =>
      others.every((other) => this.linkOn(link, other) !== undefined),
    );
    return shared.find((link) => this.#scenario.links[link]?.type === "tunnel") ?? shared[0];
  }

  /** The link by which `node` is on the network of `link`. */
  linkOn(link: number, node: string): number | undefined {
    return this.linksOf(node).find((own) => this.#networkOf(own) === this.#networkOf(link));
  }

  #networkOf(link: number): number {
    let first = link;
    while (this.#firstLink[first] !== first) first = this.#firstLink[first] as number;
    this.#firstLink[link] = first;
    return first;
  }

  #join(one: number, other: number): void {
    const [a, b] = [this.#networkOf(one), this.#networkOf(other)];
    if (a === b) this.loops.push(other);
    this.#firstLink[Math.max(a, b)] = Math.min(a, b);
  }
}
