import { checkInteger, EmpiricalRandomVariable } from "@packetloom/core";
import { readSizes } from "./files/size-file.js";

/** Sizes in bytes, given by points of their cumulative distribution and evenly spread between those. */
export class SizeDistribution extends EmpiricalRandomVariable {
  /** The largest file that {@link parse} reads, in bytes. */
  static readonly MOST_FILE_BYTES: number = 16 * 2 ** 20;

  /** Of the sizes that a workload draws from it, which are whole bytes, and 1 at least. */
  readonly mean: number;

  /** @param points Whole bytes, and the share of transfers that are no larger. Neither falls, and the last share is 1. */
  constructor(points: readonly (readonly [bytes: number, share: number])[]) {
    super({ cdf: points, interpolate: true });
    this.mean = points.reduce((sum, [bytes, share], at) => {
      const [least, below] = points[at - 1] ?? [bytes, 0];
      checkInteger(`the size of point ${at}`, bytes);
      // What would be rounded to 0 becomes 1.
      const raised = least > 0 ? 0 : 1 / Math.max(1, 2 * bytes);
      return sum + (share - below) * ((least + bytes) / 2 + raised);
    }, 0);
  }

  /**
   * Reads a file with a size and a cumulative percent or fraction on each line. Throws a RangeError that gives the line and the cause.
   * @param name What messages call the file.
   */
  static parse(content: string | Uint8Array, name = "sizes"): SizeDistribution {
    return new SizeDistribution(readSizes(content, name, SizeDistribution.MOST_FILE_BYTES));
  }
}
