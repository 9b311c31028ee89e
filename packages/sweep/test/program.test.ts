import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { sandbox } from "../../cli/test/command.js";
import { estimate } from "../src/estimate.js";
import { varyScenario } from "../src/vary.js";

test("a program is swept, and a run that throws or dies loses no other", () => {
  const { cwd, read } = sandbox({
    "p.mjs": `export default async ({ parameters: { x }, run }) => {
      if (x === 2 && run === 1) throw new Error("no luck");
      if (x === 2 && run === 2) process.exit(3);
      return { product: x * run };
    };`,
  });
  // In a process of its own, since threads would inherit the flags with which tests resolve to sources.
  const script = `import("${new URL("../dist/index.js", import.meta.url)}")
    .then(({ sweep }) => sweep({ program: "p.mjs", vary: { x: [2, 10] }, runs: 3, workers: 2, out: "out" }))
    .then((result) => console.log(JSON.stringify(result)))`;
  const { means, failures } = JSON.parse(
    execFileSync(process.execPath, ["-e", script], { cwd, encoding: "utf8", timeout: 60_000 }),
  );
  expect(failures.map(({ run, message }) => [run, message])).toEqual([
    [1, "no luck"],
    [2, expect.stringContaining("3")],
  ]);
  expect(means).toEqual([
    {
      parameters: { x: 2 },
      flow: "all",
      metric: "product",
      runs: 1,
      totalRuns: 3,
      mean: 6,
      low: null,
      high: null,
    },
    // 10, 20 and 30 have a deviation of 10, and t is 4.3027.
    {
      parameters: { x: 10 },
      flow: "all",
      metric: "product",
      runs: 3,
      totalRuns: 3,
      mean: 20,
      low: expect.closeTo(-4.8414, 3),
      high: expect.closeTo(44.8414, 3),
    },
  ]);
  expect(read("out/runs.csv")).toMatch(/^x,run,metric,value,file\n2,3,product,6,runs/);
});

test.each([
  [2, 12.706],
  [10, 2.262],
  [30, 2.045],
  [1000, 1.962],
])("%i runs have a t of %d", (count, t) => {
  // Values of ±1 in turn have a standard error of 1 / √(n − 1).
  const { high } = estimate(Array.from({ length: count }, (_, at) => (-1) ** at));
  expect(high * Math.sqrt(count - 1)).toBeCloseTo(t, 3);
});

test("varying one place leaves another that shares its value", () => {
  const shared = { rate: "1Mbps" };
  expect(varyScenario({ links: [shared, shared] }, { "links[1].rate": "2Mbps", "tcp.sack": false })).toEqual({
    links: [{ rate: "1Mbps" }, { rate: "2Mbps" }],
    tcp: { sack: false },
  });
});
