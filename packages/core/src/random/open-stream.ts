import seedrandom from "seedrandom";
import { checkInteger } from "../options.js";
import { MAX_MRG32K3A_SEED, Mrg32k3a } from "./mrg32k3a.js";
import type { RandomStream } from "./random-stream.js";

/** Names a random stream: a stable name for its owner, or a whole number from 0. */
export type StreamId = string | number;

/** What a simulation's random numbers are made from. */
export interface RandomSettings {
  /** A whole number: from 0 with `"seedrandom"`, and from 1 to 4,294,944,442 with `"mrg32k3a"`. */
  readonly seed: number;
  /** A whole number from 0 to 2^51 − 1. Runs of one seed are independent. */
  readonly run: number;
  /** The generator. `"mrg32k3a"` draws ns-3's numbers on numbered streams. */
  readonly rng: "seedrandom" | "mrg32k3a";
}

/** Fills in defaults and checks ranges. */
export function resolveRandomSettings({
  seed = 1,
  run = 1,
  rng = "seedrandom",
}: { [Key in keyof RandomSettings]?: RandomSettings[Key] | undefined }): RandomSettings {
  if (rng === "mrg32k3a") checkInteger("with mrg32k3a, the seed", seed, 1, MAX_MRG32K3A_SEED);
  else if (rng === "seedrandom") checkInteger("seed", seed);
  else throw new RangeError(`rng must be "seedrandom" or "mrg32k3a", not ${JSON.stringify(rng)}`);
  return { seed, run: checkInteger("run", run, 0, 2 ** 51 - 1), rng };
}

/** 64-bit FNV-1a over UTF-16 code units. */
function hash(text: string): bigint {
  let value = 0xcbf29ce484222325n;
  for (let at = 0; at < text.length; at++) {
    value = BigInt.asUintN(64, (value ^ BigInt(text.charCodeAt(at))) * 0x100000001b3n);
  }
  return value;
}

/** Opens the stream `id` at its beginning. Stored results depend on every detail of this function. */
export function openStream({ seed, run, rng }: RandomSettings, id: StreamId): RandomStream {
  if (typeof id !== "string") checkInteger("a stream's number", id);
  if (rng === "mrg32k3a") {
    // Numbered streams have the upper half of the 2^64 streams, as in ns-3; names are hashed into the lower.
    return new Mrg32k3a(seed, typeof id === "string" ? hash(id) >> 1n : (1n << 63n) + BigInt(id), run);
  }
  // seedrandom's ARC4 key repeats cyclically and keeps 8 bits of a character, so it gets a hash and a terminator.
  const generate = seedrandom(`${hash(JSON.stringify([seed, run, id])).toString(16)}/${seed}/${run}\0`);
  return { next: (): number => generate() || Number.MIN_VALUE };
}
