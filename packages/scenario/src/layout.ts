import type { Scenario } from "./scenario.js";

/** A node's place on a link: the link's index, and the node's among its ends. */
export type Attachment = readonly [link: number, end: number];

/** How a scenario's links form IP networks. Links that bridges join are one network, numbered after the first of them. */
export class Layout {
  /** The links that close a loop of bridges. */
  readonly loops: number[] = [];
  readonly #scenario: Scenario;
  readonly #bridges: ReadonlySet<string>;
  readonly #firstLink: Int32Array;
  /** By first link, the links of each network that has a bridge. */
  readonly #bridged = new Map<number, number[]>();
  #linksByNode: Map<string, number[]> | undefined;

  constructor(scenario: Scenario) {
    const { links, bridges } = scenario;
    this.#scenario = scenario;
    this.#firstLink = new Int32Array(links.length).map((_, at) => at);
    this.#bridges = new Set(bridges);
    for (const bridge of this.#bridges) {
      const [first = 0, ...others] = this.linksOf(bridge);
      for (const other of others) this.#join(first, other);
    }
    for (let link = 0; link < links.length; link++) {
      const first = this.#networkOf(link);
      if (first === link) continue;
      if (!this.#bridged.has(first)) this.#bridged.set(first, [first]);
      this.#bridged.get(first)?.push(link);
    }
  }

  /** The hosts of the network that `link` is the first link of; none for the other links. */
  hostsFrom(link: number): Attachment[] {
    const hosts: Attachment[] = [];
    if (this.#networkOf(link) !== link) return hosts;
    for (const own of this.#bridged.get(link) ?? [link]) {
      for (const [end, name] of this.#scenario.links[own]?.between.entries() ?? [])
        if (!this.#bridges.has(name)) hosts.push([own, end]);
    }
    return hosts;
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
