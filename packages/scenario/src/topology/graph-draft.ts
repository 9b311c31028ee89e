import { bitsPerSecond, type DataRate, parseDataRate, parseTime, type Time } from "@packetloom/core";
import { quote } from "../problem.js";
import { errorAt, type SourceError } from "../source/source.js";
import type { Assumptions } from "./assumptions.js";
import type { Place } from "./great-circle.js";
import { overLimit, TOPOLOGY_LIMITS } from "./limits.js";

/** What a file says of one node or edge, as text by name. A label is under `label`. */
export type Attributes = ReadonlyMap<string, string>;

export interface DraftNode {
  readonly id: string;
  readonly label: string | undefined;
  readonly place: Place | undefined;
  /** Where it is in the file's text. */
  readonly offset: number;
}

/** An edge's ends, by id. `unstated` is for a format that cannot say whether its edges have a direction. */
export interface EdgeEnds {
  readonly source: string;
  readonly target: string;
  direction: "one-way" | "two-way" | "unstated";
}

export interface DraftEdge extends EdgeEnds {
  readonly rate: DataRate | undefined;
  readonly delay: Time | undefined;
  readonly offset: number;
}

const LATITUDE = /^lat(itude)?$/i;
const LONGITUDE = /^(lon|long|lng|longitude)$/i;
const RATE = /^(rate|bandwidth|bw|capacity|speed)$/i;
const DELAY = /^(delay|latency)$/i;
/** The Topology Zoo's rate, in bits per second. */
const ZOO_RATE = /^LinkSpeedRaw$/i;
const WEIGHT = /^weight$/i;
const USED = [/^label$/i, LATITUDE, LONGITUDE, RATE, DELAY, ZOO_RATE, WEIGHT];

/** Whether an attribute of this name means anything here. A reader need not keep the others. */
export function isUsed(attribute: string): boolean {
  return USED.some((pattern) => pattern.test(attribute));
}

/** Whether `text` is a number with no unit. */
export function isNumber(text: string): boolean {
  return /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)$/i.test(text);
}

/** The nodes and edges of a file as it lists them. The reader of each format fills one. */
export class GraphDraft {
  readonly text: string;
  readonly assumptions: Assumptions;
  readonly nodes = new Map<string, DraftNode>();
  readonly edges: DraftEdge[] = [];

  constructor(text: string, assumptions: Assumptions) {
    this.text = text;
    this.assumptions = assumptions;
  }

  error(offset: number, message: string): SourceError {
    return errorAt(this.text, offset, message);
  }

  addNode(id: string, attributes: Attributes, offset: number): void {
    if (this.nodes.has(id)) throw this.error(offset, `an earlier node has the id ${quote(id)} too`);
    if (this.nodes.size === TOPOLOGY_LIMITS.nodes)
      throw this.error(offset, overLimit("the file", TOPOLOGY_LIMITS.nodes, "nodes"));
    const label = attributes.get("label");
    this.nodes.set(id, { id, label, place: this.#placeIn(attributes, offset), offset });
  }

  addEdge({ source, target, direction }: EdgeEnds, attributes: Attributes, offset: number): void {
    if (this.edges.length === TOPOLOGY_LIMITS.edges)
      throw this.error(offset, overLimit("the file", TOPOLOGY_LIMITS.edges, "edges"));
    let rate: DataRate | undefined;
    let zooRate: DataRate | undefined;
    let delay: Time | undefined;
    for (const [name, written] of attributes) {
      const text = written.trim();
      if (text === "") continue;
      if (RATE.test(name)) rate ??= this.#quantity(name, text, parseDataRate, "10Mbps", offset);
      else if (DELAY.test(name))
        delay ??= Number(text) === 0 ? (0 as Time) : this.#quantity(name, text, parseTime, "2ms", offset);
      else if (ZOO_RATE.test(name)) zooRate = this.#zooRate(name, text, offset);
      else if (WEIGHT.test(name))
        this.noteUnused(name, text, offset, "if it is a rate or a delay, write it as one, with its unit");
    }
    this.edges.push({ source, target, direction, rate: rate ?? zooRate, delay, offset });
  }

  noteUnused(name: string, text: string, offset: number, advice: string): void {
    this.assumptions.note(
      "topology-unused-value",
      offset,
      () => `the value ${quote(text)} of ${quote(name)} is not used; ${advice}`,
    );
  }

  /** Tools disagree on what a bare number counts, so none is guessed at. */
  #quantity<Value>(
    name: string,
    text: string,
    parse: (text: string) => Value,
    example: string,
    offset: number,
  ): Value | undefined {
    if (/^[+-]?\.?\d/.test(text) && !isNumber(text)) {
      try {
        return parse(text.slice(0, 100));
      } catch (error) {
        throw this.error(offset, `${name}: ${(error as Error).message}`);
      }
    }
    this.noteUnused(name, text, offset, `write a number and its unit, such as ${example}`);
    return undefined;
  }

  #zooRate(name: string, text: string, offset: number): DataRate | undefined {
    try {
      return bitsPerSecond(Number(text));
    } catch {
      this.noteUnused(name, text, offset, "write a number of bits per second, from 1 to 1e15");
      return undefined;
    }
  }

  #placeIn(attributes: Attributes, offset: number): Place | undefined {
    if (attributes.size === 0) return undefined;
    const given = [...attributes].filter(([, text]) => text.trim() !== "");
    const [north, east] = [LATITUDE, LONGITUDE].map((pattern) => given.find(([name]) => pattern.test(name)));
    const [latitude, longitude] = [Number(north?.[1]), Number(east?.[1])];
    const hasLatitude = Math.abs(latitude) <= 90;
    if (hasLatitude && Math.abs(longitude) <= 180) return { latitude, longitude };
    const culprit = hasLatitude ? (east ?? north) : (north ?? east);
    if (culprit)
      this.noteUnused(...culprit, offset, "give a latitude from -90 to 90, and a longitude from -180 to 180");
    return undefined;
  }
}
