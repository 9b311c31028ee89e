import { cpSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { sandbox } from "../../packages/cli/test/command.js";

const FIXTURES = new URL("fixtures/", import.meta.url);

describe.each(readdirSync(FIXTURES))("the files of %s", (version) => {
  function opened() {
    const box = sandbox();
    cpSync(fileURLToPath(new URL(version, FIXTURES)), box.cwd, { recursive: true });
    return box;
  }

  test.each([
    ["run", "scenario.yaml"],
    ["report", "result.json"],
    ["report", "result.xml"],
  ])("%s %s", (command, file) => {
    const { stdout, stderr } = opened().run(command, file, "--json", "-");
    const { flows, scenario, links } = JSON.parse(stdout);
    expect([stderr, scenario.nodes, links.length, flows[1].details.usefulBytes]).toEqual([
      "",
      ["a", "b"],
      2,
      20_000,
    ]);
    expect(flows[0]).toMatchObject({
      from: "a",
      rxPackets: 98,
      delaySum: String(98 * 6e6),
      losses: [{ node: "b", reason: "error-model", packets: 2 }],
      details: { lossBursts: [{ length: 2, count: 1 }] },
      series: { throughput: [98 * 998 * 8] },
    });
  });

  test("the sweep goes on with none of its runs done again", () => {
    const { run, read } = opened();
    expect(
      run("sweep", "scenario.yaml", "--vary", "links[0].delay=5ms,9ms", "--runs", "2", "--out", "sweep")
        .stdout,
    ).toContain("4 of 4 runs finished, 2 of them earlier");
    expect(read("sweep/summary.csv")).toContain("9ms,a > b udp/5000,meanDelay,2,10000000,");
  });
});
