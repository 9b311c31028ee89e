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

// Linux 6.18's goodput in runs 1 to 6, whose random streams are ours too.
test.each([
  ["reno/20Mbps/40ms/67p/0.01", [3.73, 3.68, 3.22, 3.45, 3.64, 2.89]],
  ["reno/20Mbps/40ms/67p/0.03", [1.78, 2.02, 1.7, 1.64, 1.87, 1.6]],
  ["cubic/20Mbps/40ms/67p/0.03", [1.67, 1.93, 1.46, 1.34, 1.65, 1.38]],
])("%s follows Linux run for run, where both lose the same packets", (name, linux) => {
  for (const [at, goodput] of linux.entries())
    expect(Math.abs(simulate(parseCase(name), at + 1) / goodput - 1)).toBeLessThan(0.1);
});
