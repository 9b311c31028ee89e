import fc from "fast-check";
import { expect, test } from "vitest";
import { LossBursts } from "../src/details/loss-bursts.js";
import { QuantileSketch } from "../src/statistics/quantile-sketch.js";
import { RangeSet } from "../src/statistics/range-set.js";

test("a quantile is within 1% of the sorted values', at any size", () => {
  const value = fc.tuple(fc.nat(1000), fc.nat(42)).map(([digits, power]) => digits * 2 ** power);
  fc.assert(
    fc.property(
      fc.array(value, { minLength: 1, maxLength: 600, size: "max" }),
      fc.nat(1000),
      (values, share) => {
        const sketch = new QuantileSketch();
        for (const each of values) sketch.add(each);
        const exact = values.toSorted((a, b) => a - b)[
          Math.max(1, Math.ceil((share * values.length) / 1000)) - 1
        ];
        expect(Math.abs(sketch.quantiles([share])[0] - exact)).toBeLessThanOrEqual(0.01 * exact);
      },
    ),
  );
});

test("a range set agrees with a plain set", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: -20, max: 40 }), fc.nat(5)), { maxLength: 60, size: "max" }),
      (steps) => {
        const [ranges, plain] = [new RangeSet(), new Set()];
        for (const [start, length] of steps) {
          const before = plain.size;
          for (let at = start; at < start + length; at++) plain.add(at);
          if (length > 0) expect(ranges.add(start, start + length)).toBe(plain.size - before);
          else for (const set of [plain, ranges]) set.delete(start);
        }
        const marks = Array.from({ length: 70 }, (_, at) => (plain.has(at - 20) ? "x" : " ")).join("");
        expect(ranges.lengths()).toEqual((marks.match(/x+/g) ?? []).map((run) => run.length));
      },
    ),
  );
});

test("folding keeps open the bursts that a packet in flight may still join", () => {
  const bursts = new LossBursts();
  for (let number = 0; number < 20_000; number += 2) {
    bursts.lose(number, false);
    if (bursts.needsFolding) bursts.fold(101);
  }
  bursts.lose(101, false);
  expect(bursts.snapshot()).toEqual([
    { length: 1, count: 9998 },
    { length: 3, count: 1 },
  ]);
});
