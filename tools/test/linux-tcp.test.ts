import { expect, test } from "vitest";
import { figureOf, isNear, parseCase, RUNS, recordedFigures, simulate } from "../linux/cases.js";

/** The cases that docs/validation.md explains, with the most that ours may be of Linux's, or Linux's of ours. */
const FARTHER = {
  "cubic/20Mbps/40ms/67p/0/bytes=100000/drop=70": 1.15,
  "bbr+cubic/20Mbps/40ms/2133p/0": 2.5,
};

const errors = new Map();

test.each([...recordedFigures()])("the Linux profile is near the kernel on %s", (name, linux) => {
  const runs = Array.from({ length: RUNS }, (_, index) => simulate(parseCase(name), index + 1));
  const ours = figureOf(runs).mean;
  if (name in FARTHER) expect(Math.max(ours / linux.mean, linux.mean / ours)).toBeLessThan(FARTHER[name]);
  else expect(isNear(ours, linux), `${ours} against ${linux.mean}`).toBe(true);
  if (!/[+=]/.test(name)) errors.set(name, Math.abs(ours / linux.mean - 1));
});

test("its mean error in the goodput of single flows is at most 6%", () => {
  expect(errors.size).toBe(21);
  expect(figureOf([...errors.values()]).mean).toBeLessThanOrEqual(0.06);
});

test("a case that is misspelt is refused with the right form", () => {
  for (const name of ["cubic/20Mbps", "cubic/20Mbps/40/67p/0", "cubic/20Mbps/40ms/67p/0/size=1"])
    expect(() => parseCase(name)).toThrow("write CONGESTION");
});
