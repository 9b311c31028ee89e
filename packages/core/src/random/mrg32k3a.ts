// P. L'Ecuyer, "Good parameters and implementations for combined multiple recursive random number
// generators", Operations Research 47(1), 1999.
import type { RandomStream } from "./random-stream.js";

const M1 = 4294967087;
const M2 = 4294944443;
const A12 = 1403580;
const A13 = 810728;
const A21 = 527612;
const A23 = 1370589;
const NORM = 1 / (M1 + 1);

/** A seed fills the state of both components, so it must be below the smaller modulus. */
export const MAX_MRG32K3A_SEED = M2 - 1;

type Vector = readonly [bigint, bigint, bigint];
type Matrix = readonly [Vector, Vector, Vector];

/** One of the two recurrences, as a matrix whose powers jump ahead. */
class Recurrence {
  readonly #modulus: bigint;
  /** Entry n advances 2^n steps. Filled on demand. */
  readonly #jumps: Matrix[];

  constructor(modulus: number, [a, b, c]: readonly [number, number, number]) {
    this.#modulus = BigInt(modulus);
    const last: Vector = [BigInt(a), BigInt(b), BigInt(c)];
    this.#jumps = [[[0n, 1n, 0n], [0n, 0n, 1n], last]];
  }

  stateAfter(seed: number, steps: bigint): [number, number, number] {
    let state: Vector = [BigInt(seed), BigInt(seed), BigInt(seed)];
    const bits = steps.toString(2);
    for (let bit = 0; bit < bits.length; bit++) {
      if (bits[bits.length - 1 - bit] === "1") state = this.#apply(this.#jump(bit), state);
    }
    return [Number(state[0]), Number(state[1]), Number(state[2])];
  }

  #apply(matrix: Matrix, [x, y, z]: Vector): Vector {
    const dot = ([a, b, c]: Vector): bigint => (a * x + b * y + c * z) % this.#modulus;
    return [dot(matrix[0]), dot(matrix[1]), dot(matrix[2])];
  }

  #jump(bit: number): Matrix {
    while (this.#jumps.length <= bit) {
      const [p, q, r] = this.#jumps.at(-1) as Matrix;
      const columns: Matrix = [
        [p[0], q[0], r[0]],
        [p[1], q[1], r[1]],
        [p[2], q[2], r[2]],
      ];
      this.#jumps.push([this.#apply(columns, p), this.#apply(columns, q), this.#apply(columns, r)]);
    }
    return this.#jumps[bit] as Matrix;
  }
}

const FIRST = new Recurrence(M1, [M1 - A13, A12, 0]);
const SECOND = new Recurrence(M2, [M2 - A23, 0, A21]);

// Products stay below 2^53, so this is exact; `%` on doubles is a slow library call.
function modulo(value: number, modulus: number): number {
  const rest = value - Math.floor(value / modulus) * modulus;
  return rest < 0 ? rest + modulus : rest;
}

/** MRG32k3a, cut into streams of 2^127 steps and those into runs of 2^76. */
export class Mrg32k3a implements RandomStream {
  readonly #state: Float64Array;

  constructor(seed: number, stream: bigint, run: number) {
    const steps = (stream << 127n) + (BigInt(run) << 76n);
    this.#state = Float64Array.of(...FIRST.stateAfter(seed, steps), ...SECOND.stateAfter(seed, steps));
  }

  next(): number {
    const state = this.#state;
    const first = modulo(A12 * (state[1] as number) - A13 * (state[0] as number), M1);
    state[0] = state[1] as number;
    state[1] = state[2] as number;
    state[2] = first;
    const second = modulo(A21 * (state[5] as number) - A23 * (state[3] as number), M2);
    state[3] = state[4] as number;
    state[4] = state[5] as number;
    state[5] = second;
    return (first > second ? first - second : first - second + M1) * NORM;
  }
}
