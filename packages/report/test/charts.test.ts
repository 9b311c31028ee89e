import { expect, test } from "vitest";
import { sandbox } from "../../cli/test/command.js";
import { cutOff, flowIds, open, pageFor, saved } from "./browser.js";

// At 8 Mbit/s a payload of 970 bytes makes a frame of 1 ms.
const link = { between: ["a", "b"], rate: "8Mbps", delay: "5ms" };
const udp = { type: "udp", from: "a", to: "b", size: 970 };
const pair = { stop: "60s", nodes: ["a", "b"], links: [link] };
const titles = (page) => page.locator("h3").allTextContents();
const dataOf = async (page) => JSON.parse(await page.locator("#data").textContent());

test("series and the use of links follow the traffic, and not the stop time", async () => {
  const page = await pageFor({ ...pair, flows: [{ ...udp, interval: "1ms", count: 2000, start: "20s" }] });
  // The link sends for 2 s of the 2.005 s to the last arrival.
  expect(await page.locator(".topology text").allTextContents()).toContain("99.8% used");
  expect(await page.getByText("Each point over time covers").textContent()).toContain("covers 10 ms");
});

test("a flow with gaps between all its points is drawn as dots", async () => {
  const flows = [{ ...udp, interval: "1s", count: 7 }];
  const page = await pageFor({ ...pair, flows, monitor: { interval: "100ms" } });
  expect(String(await saved(page, "Save Delay over time as SVG")).match(/<circle/g)).toHaveLength(7);
  expect(await page.locator(".u-legend").allTextContents()).not.toContainEqual(
    expect.stringContaining("Time"),
  );
});

test("many flows are shown as totals and distributions, without their ACKs", async () => {
  const flows = [{ type: "tcp", from: "a", to: "b", bytes: 30_000, interval: "1s", count: 12 }];
  const page = await pageFor({ ...pair, flows });
  expect((await titles(page)).slice(0, 8)).toEqual([
    "Total throughput over time",
    "Active flows over time",
    "Total lost over time",
    "Throughput over flows",
    "Mean delay over flows",
    "Completion time over flows",
    "Slowdown over flows",
    "Topology",
  ]);
  expect(await flowIds(page)).toHaveLength(12);
  // Each has the link to itself.
  const { steps } = (await dataOf(page)).results[0].overview.spreads.slowdown;
  expect(steps).toEqual([[expect.closeTo(1, 1.7), 1]]);
});

test("two results share their axes, and the page says what differs", async () => {
  const flows = [{ ...udp, interval: "1ms", count: 1000 }];
  const { run, cwd } = sandbox({
    "a.yaml": JSON.stringify({ ...pair, flows }),
    "b.yaml": JSON.stringify({ ...pair, flows, links: [{ ...link, delay: "50ms" }] }),
  });
  for (const name of "ab") run("run", `${name}.yaml`, "--interval", "50ms", "--json", `${name}.json`);
  run("report", "a.json", "b.json", "--html", "p.html");
  const page = await open(cwd, "p.html");
  expect(await page.getByRole("table", { name: "What differs" }).locator("td").allTextContents()).toEqual([
    "links[0].delay",
    "5ms",
    "50ms",
  ]);
  const chart = page.getByRole("group", { name: "Delay (ms) against Time" });
  await chart.press("ArrowRight");
  await chart.press("ArrowRight");
  await expect
    .poll(async () => (await chart.locator(".u-value").allTextContents()).slice(1))
    .toEqual(["6", "51"]);
});

test("a sweep has a logarithmic axis only where its values call for one, and a command that repeats it", async () => {
  const scenario = { ...pair, flows: [{ ...udp, interval: "10ms", count: 50 }] };
  const first = sandbox({ "s.json": JSON.stringify(scenario) });
  const vary = ["--vary", "links[0].rate=1Mbps,10Mbps,100Mbps", "--vary", "links[0].delay=1ms,10ms,20ms"];
  first.run("sweep", "s.json", ...vary, "--runs", "2", "--out", "out");
  const page = await open(first.cwd, "out/report.html");
  const across = () => page.getByRole("group", { name: "Mean delay" }).getAttribute("aria-label");
  expect(await across()).toMatch(/against Rate \(Mbit\/s\), logarithmic$/);
  await page.getByLabel("Against").first().selectOption("Delay");
  expect(await across()).toMatch(/against Delay \(ms\)$/);

  const words = (await page.locator("code").textContent()).replaceAll("'", "").split(" ");
  const again = sandbox({ "scenario.json": await saved(page, "Save scenario.json") });
  expect(again.run(...words.slice(1)).status).toBe(0);
  expect(again.read(`${words[words.indexOf("--out") + 1]}/summary.csv`)).toBe(first.read("out/summary.csv"));
});

test("warnings come before all figures, and no table is cut off", async () => {
  const nodes = ["a-node-with-a-rather-long-name.example.org", "another-node-with-a-long-name.example.org"];
  const [from, to] = nodes;
  const page = await pageFor({
    stop: "3s",
    nodes,
    links: [{ ...link, between: nodes, qdisc: "fq-codel", loss: "1%" }],
    flows: [
      { type: "tcp", from, to, bytes: 1e6 },
      { type: "ping", from, to },
      { type: "workload", among: nodes, load: 0.2, sizes: "20kB", stop: "2s" },
    ],
  });
  const [warnings, tiles] = await Promise.all(
    [".warnings", ".tiles"].map((each) => page.locator(each).boundingBox()),
  );
  expect(warnings.y).toBeLessThan(tiles.y);
  expect(await cutOff(page)).toEqual([]);
  await page.getByLabel("Columns").selectOption("Details");
  expect(await cutOff(page)).toEqual([]);
});
