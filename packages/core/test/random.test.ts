import {
  ConstantRandomVariable,
  EmpiricalRandomVariable,
  ExponentialRandomVariable,
  LogNormalRandomVariable,
  NormalRandomVariable,
  ParetoRandomVariable,
  Simulator,
  UniformRandomVariable,
  WeibullRandomVariable,
} from "@packetloom/core";
import { describe, expect, test } from "vitest";

const draws = (count, draw) => Array.from({ length: count }, draw);
const cdf = [
  [1, 0.2],
  [5, 0.6],
  [10, 1],
];

// What ns-3.37 draws with seed 7, run 3 and stream 5.
test.each([
  [new UniformRandomVariable(), "0.75935458134528089 0.032784642376752021 0.68329595940317023"],
  [new UniformRandomVariable({ min: 2, max: 10 }), "8.0748366507622471 2.2622771390140164"],
  [new ExponentialRandomVariable({ mean: 2 }), "0.55057288315629838 6.8355901869246596"],
  [new ExponentialRandomVariable({ mean: 2, bound: 1 }), "0.55057288315629838 0.76165438113975248"],
  [
    new NormalRandomVariable({ mean: 5, variance: 4 }),
    "6.0210206302040099 6.8455304327307749 6.1675259998135612",
  ],
  [
    new NormalRandomVariable({ mean: 5, variance: 4, bound: 1 }),
    "5.1992899071499705 5.2568319752275396 4.2953548299539843",
  ],
  [new LogNormalRandomVariable({ mu: 1, sigma: 0.5 }), "3.5087335399907729 3.6396280776314098"],
  [new ParetoRandomVariable({ scale: 2, shape: 1.5 }), "2.402888306808955 19.52463971127985"],
  [new WeibullRandomVariable({ scale: 2, shape: 1.5 }), "0.84635625917001911 4.5379601412555148"],
  [new EmpiricalRandomVariable({ cdf }), "10 1 10 10 1"],
  [new EmpiricalRandomVariable({ cdf, interpolate: true }), "6.9919322668160113 1 6.0411994925396284"],
])("%o draws ns-3's numbers", (variable, expected) => {
  const stream = new Simulator({ rng: "mrg32k3a", seed: 7, run: 3 }).randomStream(5);
  for (const value of expected.split(" ")) expect(variable.sample(stream)).toBeCloseTo(Number(value), 13);
});

describe.each(["seedrandom", "mrg32k3a"])("%s", (rng) => {
  const first = (options, id) => new Simulator({ rng, ...options }).randomStream(id).next();

  test("a stream depends on seed, run and name, and on nothing else", () => {
    const busy = new Simulator({ rng });
    busy.randomStream("other").next();
    expect(busy.randomStream("a").next()).toBe(first({}, "a"));
    const ids = ["a", "aa", "\u0161", "1", 1];
    const all = [...ids.map((id) => first({}, id)), first({ seed: 2 }, "a"), first({ run: 2 }, "a")];
    expect(new Set(all).size).toBe(7);
  });

  test.each([
    ["names", (n) => first({}, `node${n}`)],
    ["runs", (n) => first({ run: n }, "a")],
  ])("the first numbers of neighbouring %s are uniform and uncorrelated", (_, draw) => {
    const values = draws(2000, (_, n) => draw(n) - 0.5);
    const mean = (list) => list.reduce((sum, value) => sum + value) / list.length;
    // Four standard errors.
    expect(Math.abs(mean(values))).toBeLessThan(4 * Math.sqrt(1 / 12 / 2000));
    expect(Math.abs(mean(values.slice(1).map((value, n) => value * values[n])))).toBeLessThan(
      4 / 12 / Math.sqrt(2000),
    );
  });

  test("uniform whole numbers include both ends", () => {
    const stream = new Simulator({ rng }).randomStream("dice");
    const die = new UniformRandomVariable({ min: 1, max: 6 });
    expect([...new Set(draws(500, () => die.sampleInteger(stream)))].sort()).toEqual([1, 2, 3, 4, 5, 6]);
  });
});

test("a constant draws nothing", () => expect(new ConstantRandomVariable({ value: 3 }).sample()).toBe(3));

test.each([
  [() => new Simulator({ rng: "mrg32k3a", seed: 0 }), "from 1 to 4294944442"],
  [() => new Simulator({ rng: "dice" }), "rng must be"],
  [() => new UniformRandomVariable({ min: 2, max: 1 }), "max must be a number of at least 2"],
  [() => new ExponentialRandomVariable({ mean: 0 }), "mean must be above zero"],
  [() => new ParetoRandomVariable({ scale: 2, shape: 1, bound: 1 }), "above the scale"],
  [() => new EmpiricalRandomVariable({ cdf: [[1, 0.5]] }), "probability 1"],
  [
    () =>
      new EmpiricalRandomVariable({
        cdf: [
          [2, 0.5],
          [1, 1],
        ],
      }),
    "cdf[1]",
  ],
])("refuses bad options (%#)", (make, message) => expect(make).toThrow(message));
