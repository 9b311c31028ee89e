import { expect, test } from "vitest";
import { sandbox } from "../../packages/cli/test/command.js";
import { runExample } from "./run-example.js";

test("simple-global-routing delivers every packet", async () => {
  const { cwd, read } = sandbox();
  const output = await runExample("wired/simple-global-routing", `${cwd}/flows.xml`);
  // A packet each 3.75 ms, for just under 9 s and for 8.9 s. 240 bytes take 0.384 ms and 1.28 ms, and the links 12 ms.
  expect(output).toMatch(/n0 +n3 +udp\/9 +2,399 +2,399 +0 .* 13.7 ms/);
  expect(output).toMatch(/n3 +n1 +udp\/9 +2,373 +2,373 +0 .* 13.7 ms/);
  expect(read("flows.xml")).toContain('lastDelay="+13664000.0ns"');
});

test("simple-error-model accounts for every packet", async () => {
  const output = await runExample("wired/simple-error-model");
  const [random, bursts, received] = [/rate: +lost (\d+)/, /burst: +lost (\d+)/, /received: (\d+)/].map(
    (line) => Number(line.exec(output)[1]),
  );
  expect(output).toContain("lost uids 11 and 17");
  expect(2 + random + bursts + received).toBe(10_000);
  // 1%, and 1% times a mean length of 2.5, within four standard deviations.
  expect(Math.abs(random - 100)).toBeLessThan(40);
  expect(Math.abs(bursts - 245)).toBeLessThan(110);
});

test("the scenario of npm start runs without a warning", () => {
  const { status, stdout, stderr } = sandbox().run(
    "run",
    new URL("../lossy-wan.yaml", import.meta.url).pathname,
  );
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/phone +server +udp\/5000 +500 /);
});
