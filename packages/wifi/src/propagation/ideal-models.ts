import { checkNumber, OptionSet } from "@packetloom/core";
import type { MobilityModel } from "@packetloom/mobility";
import { Node } from "@packetloom/network";
import { WIFI_DEFAULTS } from "../defaults.js";
import { PropagationModel } from "./propagation-model.js";

/** Options of a {@link RangePropagation}. */
export interface RangeOptions {
  /** In metres. Default 250. */
  readonly range?: number | undefined;
}

const RANGE = new OptionSet<RangeOptions>("RangePropagation", { range: "other" });

/** Loses nothing within its range, and passes nothing beyond. */
export class RangePropagation extends PropagationModel {
  readonly #range: number;

  constructor(options: RangeOptions = {}) {
    super();
    RANGE.check(options, undefined, new.target !== RangePropagation);
    this.#range = checkNumber("range", options.range ?? WIFI_DEFAULTS.range, 0);
  }

  override get isSteady(): boolean {
    return this.loss === RangePropagation.prototype.loss;
  }

  override loss(distance: number, _from: MobilityModel, _to: MobilityModel): number {
    return distance <= this.#range ? 0 : Number.POSITIVE_INFINITY;
  }

  override reach(loss: number): number {
    return this.loss === RangePropagation.prototype.loss ? this.#range : super.reach(loss);
  }
}

/** The loss between two nodes, in dB, which is the same both ways. */
export interface PairLoss {
  readonly between: readonly [Node, Node];
  readonly loss: number;
}

/** Has a given loss between listed pairs of nodes, wherever they are, and passes nothing between others. */
export class MatrixPropagation extends PropagationModel {
  readonly #losses = new Map<Node, Map<Node, number>>();

  constructor(pairs: readonly PairLoss[]) {
    super();
    if (!Array.isArray(pairs))
      throw new TypeError("MatrixPropagation needs a list of { between: [a, b], loss }");
    for (const { between, loss } of pairs as readonly PairLoss[]) {
      const [one, other] = [0, 1].map((end) => Node.check(between?.[end] as Node, "a pair's between")) as [
        Node,
        Node,
      ];
      this.#set(one, other, checkNumber("loss", loss, 0));
      this.#set(other, one, loss);
    }
  }

  override get isSteady(): boolean {
    return this.loss === MatrixPropagation.prototype.loss;
  }

  override loss(_distance: number, from: MobilityModel, to: MobilityModel): number {
    return this.#losses.get(from.node)?.get(to.node) ?? Number.POSITIVE_INFINITY;
  }

  #set(from: Node, to: Node, loss: number): void {
    this.#losses.set(from, (this.#losses.get(from) ?? new Map<Node, number>()).set(to, loss));
  }
}
