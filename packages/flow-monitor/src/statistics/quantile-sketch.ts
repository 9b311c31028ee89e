/** Up to this many values are kept as they are, which is exact, and small for the many short flows. */
const MOST_KEPT = 48;
/** A float has 23 bits of fraction. Keeping 6 makes buckets at most 1/64 wide, so a middle is within 0.8%. */
const DROPPED_BITS = 17;

// A float's bits rise with its logarithm, and reading them is several times cheaper than Math.log.
const FLOAT = new Float32Array(1);
const BITS = new Int32Array(FLOAT.buffer);

function bucketOf(value: number): number {
  FLOAT[0] = value;
  return (BITS[0] as number) >> DROPPED_BITS;
}

function middleOf(bucket: number): number {
  BITS[0] = (bucket << DROPPED_BITS) | (1 << (DROPPED_BITS - 1));
  return FLOAT[0] as number;
}

/** Returns the new length. For so few values this is quicker than sorting them at the end. */
function insertInOrder(values: number[], value: number): number {
  let at = values.length;
  for (; at > 0 && (values[at - 1] as number) > value; at--) values[at] = values[at - 1] as number;
  values[at] = value;
  return values.length;
}

/** Finds quantiles of whole numbers from 0 to 2^53 within 1%, in at most 64 counters for each doubling of their range. */
export class QuantileSketch {
  /** In rising order. */
  #kept: number[] | undefined = [];
  #counts: number[] = [];
  #firstBucket = 0;
  #zeros = 0;
  #least = Number.POSITIVE_INFINITY;
  #most = 0;

  add(value: number): void {
    const kept = this.#kept;
    if (kept === undefined) this.#count(value);
    else if (insertInOrder(kept, value) > MOST_KEPT) {
      this.#kept = undefined;
      for (const each of kept) this.#count(each);
    }
  }

  /** For each number of thousandths, the least value that so many are at or below. Undefined if there are no values. */
  quantiles(thousandths: readonly number[]): number[] | undefined {
    const sorted = this.#kept;
    const total = sorted?.length ?? this.#counts.reduce((sum, count) => sum + count, this.#zeros);
    if (total === 0) return undefined;
    return thousandths.map((share) => {
      const rank = Math.max(1, Math.ceil((share * total) / 1000));
      return sorted?.[rank - 1] ?? this.#valueAt(rank);
    });
  }

  #valueAt(rank: number): number {
    let bucket = -1;
    for (let seen = this.#zeros; seen < rank; ) seen += this.#counts[++bucket] as number;
    if (bucket < 0) return 0;
    return Math.min(this.#most, Math.max(this.#least, Math.floor(middleOf(this.#firstBucket + bucket))));
  }

  #count(value: number): void {
    if (value === 0) {
      this.#zeros++;
      return;
    }
    const bucket = bucketOf(value);
    if (value < this.#least || value > this.#most) this.#widen(value, bucket);
    (this.#counts[bucket - this.#firstBucket] as number)++;
  }

  #widen(value: number, bucket: number): void {
    if (this.#counts.length === 0) this.#firstBucket = bucket;
    for (; this.#firstBucket > bucket; this.#firstBucket--) this.#counts.unshift(0);
    while (this.#firstBucket + this.#counts.length <= bucket) this.#counts.push(0);
    this.#least = Math.min(this.#least, value);
    this.#most = Math.max(this.#most, value);
  }
}
