import { CONGESTION_NAMES } from "packetloom";
import { expect, test } from "vitest";
import { sandbox } from "../../packages/cli/test/command.js";
import { runExample } from "./run-example.js";

test("fifth and sixth trace one window, which starts at ten segments and falls after drops", async () => {
  const { cwd, read, list } = sandbox();
  const [output] = await Promise.all([runExample("tcp/fifth"), runExample("tcp/sixth", cwd)]);
  const changes = read("sixth.cwnd")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  const drops = output.match(/^RxDrop/gm).length;
  expect(output.match(/^[\d.]+\t\d+$/gm)).toEqual(changes.map(([time, , bytes]) => `${time}\t${bytes}`));
  expect([changes[0][2], changes.some(([, previous, bytes]) => Number(bytes) < Number(previous))]).toEqual([
    "5360",
    true,
  ]);
  // 1.15 MB of frames at 10⁻⁵ a byte.
  expect(read("sixth.tr").match(/^d /gm).length).toEqual(drops);
  expect(drops).toBeGreaterThan(1);
  expect(drops).toBeLessThan(26);
  expect(output).toContain("received 1040000 bytes");
  expect(list()).toEqual(["receiver-0.pcap", "sender-0.pcap", "sixth.cwnd", "sixth.tr"]);
});

test("tcp-variants-comparison shows each variant's known character", async () => {
  const rows = [
    ...(await runExample("tcp/tcp-variants-comparison")).matchAll(
      /^(\w+) +(\d)% +([\d.]+) Mbit\/s +([\d.]+) ms/gm,
    ),
  ];
  const of = Object.fromEntries(
    rows.map(([, name, loss, rate, rtt]) => [name + loss, { rate: Number(rate), rtt: Number(rtt) }]),
  );
  expect(rows.map(([, name]) => name)).toEqual([...CONGESTION_NAMES, ...CONGESTION_NAMES]);
  expect(CONGESTION_NAMES.filter((name) => of[`${name}0`].rate < 9)).toEqual([]);
  // Loss-based variants fill the link and its queue; the others keep the queue short; BBR shrugs off loss, and Westwood+ and Veno bear it better than Reno.
  expect([
    of.cubic0.rate > 9,
    of.cubic0.rtt > 120,
    of.vegas0.rtt < 50,
    of.bbr0.rtt < 60,
    of.bbr1.rate > 8,
    of.newreno1.rate < 5,
    of.bbr30.rtt < 60,
    of.westwood1.rate > 1.5 * of.newreno1.rate,
    of.veno1.rate > 1.2 * of.newreno1.rate,
  ]).toEqual(Array(9).fill(true));
});

test("matrix-topology takes the shortest path between every two nodes", async () => {
  // A hop takes 2.8 ms. Six pairs are neighbours, and the other four are two hops apart.
  const delays = [...(await runExample("wired/matrix-topology")).matchAll(/ 10 +10 +0 .* ([\d.]+) ms/g)].map(
    ([, delay]) => delay,
  );
  expect(delays.sort()).toEqual([...Array(12).fill("2.8"), ...Array(8).fill("5.6")]);
});

test("udp-tunnel wraps each packet, and counts it once", async () => {
  const output = await runExample("wired/udp-tunnel");
  expect(output).toMatch(
    /1000 bytes \| PPP .* IPv4 10.0.1.1 > 10.0.2.2 .* UDP 4754 > 4754 \| IPv4 192.168.0.1 > 192.168.0.2/,
  );
  expect(output.match(/^ +\d+ +left.*/gm)).toEqual([expect.stringMatching(/udp\/9 +100 +100 .* 12 ms/)]);
});
