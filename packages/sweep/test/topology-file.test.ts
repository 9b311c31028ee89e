import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox } from "../../cli/test/command.js";

test("threads read a GraphML topology from the scenario's folder, with the rate that is varied", () => {
  const { cwd, run, read } = sandbox({
    "map.graphml": `<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>`,
    "s.yaml": `
stop: 1s
topology: { type: file, path: map.graphml, link: { rate: 1Gbps, delay: 1ms } }
flows: [{ type: udp, from: a, to: b, size: 970, interval: 10ms }]`,
  });
  const vary = ["--vary", "topology.link.rate=8Mbps,80Mbps"];
  const { status, stderr } = run("sweep", join(cwd, "s.yaml"), ...vary, "--workers", "2", "--out", "out");
  expect([status, stderr]).toEqual([0, expect.stringContaining("has no rate")]);
  const [header, ...rows] = read("out/runs.csv")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  // A frame of 1,000 bytes takes 1 ms at 8 Mbit/s, and 0.1 ms at 80.
  expect(rows.map((cells) => Number(cells[header.indexOf("meanDelay")]))).toEqual([2e6, 1.1e6]);
});
