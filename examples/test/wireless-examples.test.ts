import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sandbox } from "../../packages/cli/test/command.js";
import { runExample } from "./run-example.js";

const numbersIn = (text, line) => [...text.matchAll(line)].map(([, number]) => Number(number));

test("wifi-hidden-terminal gets ns-3's totals, which RTS and CTS more than treble", async () => {
  const [left, right, leftWithRts, rightWithRts] = numbersIn(
    await runExample("wireless/wifi-hidden-terminal"),
    /udp\/9 +2,679 +(\d+)/g,
  );
  // ns-3.37 receives 39 packets a second without them, and 132 with.
  expect([(left + right) / 390, (leftWithRts + rightWithRts) / 1320]).toEqual([
    expect.closeTo(1, 0.5),
    expect.closeTo(1, 1),
  ]);
});

test("wifi-multirate: knowing the signal beats guessing it, and both beat the slowest rate", async () => {
  const [slowest, ideal, ...others] = numbersIn(
    await runExample("wireless/wifi-multirate"),
    /([\d.]+) Mbit\/s/g,
  );
  expect([others.length, slowest < 6, ...others.map((rate) => rate > slowest && rate < ideal)]).toEqual([
    3,
    true,
    true,
    true,
    true,
  ]);
});

test("wifi-olsr-flowmon delivers across the grid, in the time that its hops take", async () => {
  const { cwd, read } = sandbox();
  const output = await runExample("wireless/wifi-olsr-flowmon", `${cwd}/flows.xml`);
  expect(numbersIn(output, /udp\/9 +100 +(\d+)/g).map((received) => received >= 95)).toEqual(
    Array(8).fill(true),
  );
  // A hop is DIFS and a frame of 792 µs, and each relay first sends an ACK, which takes 60 µs.
  expect(read("flows.xml")).toMatch(/minDelay="\+1712\d{3}\.0ns"/);
});

test("manet-routing-compare: among fast nodes, routes made on demand deliver the most, as in ns-3", async () => {
  const [olsr, aodv, dsdv] = numbersIn(
    await runExample("wireless/manet-routing-compare"),
    /^[A-Z]{4} +2800 +([\d.]+)%/gm,
  );
  expect(aodv).toBeGreaterThan(olsr);
  expect(aodv).toBeGreaterThan(dsdv);
  expect(Math.min(olsr, dsdv)).toBeGreaterThan(30);
});

test("its scenario sweeps over protocol and speed with the line in its header", () => {
  const text = readFileSync(new URL("../wireless/manet-routing-compare.yaml", import.meta.url), "utf8");
  const { run, read } = sandbox({ "m.yaml": text.replace("stop: 100s", "stop: 50s") });
  const flags = /packetloom sweep \S+ (.*)/.exec(text)[1].replaceAll("'", "").replace("--runs 5", "--runs 1");
  expect(run("sweep", "m.yaml", ...flags.split(" ")).stdout).toContain("9 of 9 runs finished");
  const meansOf = (metric) =>
    numbersIn(read("manet/summary.csv"), new RegExp(`^\\d+,olsr,all,${metric},1,([\\d.]+)`, "gm"));
  const [slow, , fast] = meansOf("deliveryRatio");
  expect([
    slow > fast,
    ...["routingOverhead", "airtime", "retries", "failedReceptions"].map((metric) => meansOf(metric).length),
  ]).toEqual([true, 3, 3, 3, 3]);
});
