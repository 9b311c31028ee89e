import { expect, test } from "vitest";
import { sandbox } from "../../cli/test/command.js";
import { flowIds, open, reportOf, saved } from "./browser.js";

const NAMES = ["<script>", "</script><img src=x onerror=alert(1)>"];
const [from, to] = NAMES;
const link = {
  between: NAMES,
  rate: "8Mbps",
  delay: "5ms",
  loss: [{ at: to, model: "receive-list", packets: [3, 4] }],
};
const udp = { type: "udp", from, to, size: 970, interval: "10ms", count: 100 };
const files = {
  "s.json": JSON.stringify({
    stop: "3s",
    seed: 7,
    nodes: NAMES,
    links: [link],
    flows: [udp, { type: "tcp", from, to, bytes: 300_000, start: "1s" }],
  }),
};

test("the page has every part, and names stay text", async () => {
  const page = await reportOf(files);
  expect(await page.locator("h3").allTextContents()).toEqual([
    "Topology",
    "Throughput over time",
    "Delay over time",
    "Congestion window over time",
    "Lost over time",
    "Delay distribution",
    "Link use over time",
    "Queue length over time",
  ]);
  expect(await page.getByRole("table", { name: "Losses" }).locator("td").allTextContents()).toEqual([
    to,
    "error model",
    "2",
    "100%",
  ]);
  expect(await page.locator(".topology text").allTextContents()).toEqual(
    expect.arrayContaining(["<script>", "2 lost", "8Mbps, 5ms"]),
  );
  expect([await page.locator("script").count(), await page.locator("img").count()]).toEqual([2, 0]);
  expect(JSON.parse(await saved(page, "Save scenario.json"))).toMatchObject({ seed: 7, nodes: NAMES });
});

test("it sorts, filters and reads a chart by keyboard", async () => {
  const page = await reportOf(files);
  expect(await flowIds(page)).toEqual(["1", "2"]);
  await page.getByLabel("Show ACK, ICMP and routing flows (1)").press("Space");
  const header = page.getByRole("button", { name: "Flow", exact: true });
  await header.press("Enter");
  await header.press("Enter");
  expect(await flowIds(page)).toEqual(["3", "2", "1"]);
  await page.getByLabel("Filter Flows").pressSequentially("udp");
  expect(await flowIds(page)).toEqual(["1"]);
  const chart = page.getByRole("group", { name: "Delay (ms) against Time (s)" });
  await chart.press("ArrowRight");
  await expect.poll(() => chart.locator(".u-value").nth(1).textContent()).toBe("6");
  await page.getByLabel("Chart flow 1").press("Space");
  expect(await chart.locator(".u-series").count()).toBe(2);
});

test("charts are saved with their units, on white even from a dark page", async () => {
  const page = await reportOf(files, { colorScheme: "dark" });
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(16, 19, 23)");
  expect(String(await saved(page, "Save Throughput over time as SVG"))).toMatch(
    /fill="white".*Time \(s\).*Throughput \(Mbit\/s\).*&lt;script&gt;/s,
  );
  const png = await saved(page, "Save Topology as PNG");
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 3300]);
});

test("with 10,000 flows it holds one page of rows, and finds any flow", async () => {
  const flows = Array.from({ length: 10_000 }, (_, at) => ({
    ...udp,
    count: 2,
    size: 10,
    start: `${200 * at}us`,
  }));
  const page = await reportOf({
    "s.json": JSON.stringify({ stop: "3s", nodes: NAMES, links: [link], flows }),
  });
  expect(await flowIds(page)).toHaveLength(20);
  await page.getByRole("button", { name: "Next" }).press("Enter");
  expect((await flowIds(page))[0]).toBe("21");
  await page.getByLabel("Filter Flows").fill("udp/14999");
  expect(await flowIds(page)).toEqual(["10000"]);
});

test("two results stand side by side, and what ns-3's format lacks is unknown", async () => {
  const first = sandbox(files);
  const xml = first.run("run", "s.json", "--xml", "-").stdout;
  const { run, cwd } = sandbox({ "a.xml": xml, "b.xml": xml.replace(/<Packetloom.*<\/Packetloom>/s, "") });
  run("report", "a.xml", "b.xml", "--html", "p.html");
  const page = await open(cwd, "p.html");
  expect(await page.locator("h1").allTextContents()).toEqual(["A: a.xml", "B: b.xml"]);
  expect((await page.locator("tbody tr").first().locator("td").allTextContents()).slice(1, 7)).toEqual([
    from,
    to,
    "udp/5000",
    "98",
    "98",
    "0%",
  ]);
  expect(await page.locator("article").last().locator("dt:text('Goodput') + dd").textContent()).toBe(
    "unknown",
  );
});

test("a sweep's page plots each metric against either parameter", async () => {
  const { run, cwd } = sandbox(files);
  run(
    "sweep",
    "s.json",
    "--vary",
    "links[0].delay=5ms,20ms",
    "--vary",
    "flows[1].congestion=cubic,newreno",
    "--runs",
    "2",
    "--out",
    "out",
  );
  const page = await open(cwd, "out/report.html");
  expect(
    await page.getByRole("group", { name: "Mean delay (ms) against Delay (ms)" }).textContent(),
  ).toContain(`Congestion control of ${from} → ${to}: newreno`);
  await page.getByLabel("Against").first().selectOption({ index: 1 });
  expect(String(await saved(page, "Save Goodput as SVG"))).toMatch(/>cubic<.*>newreno<.*Delay: 20ms/s);
});

test("a sweep's page says where a mean rests on only some runs, also in a saved chart", async () => {
  const { run, cwd } = sandbox(files);
  run("sweep", "s.json", "--vary", "stop=3s,1.1s", "--runs", "2", "--out", "out");
  const page = await open(cwd, "out/report.html");
  expect(await page.locator(".warnings").textContent()).toContain("rests on only 0 of 2 runs with stop=1.1s");
  await page.getByLabel("Flow").first().selectOption({ index: 2 });
  expect(String(await saved(page, "Save Mean completion time as SVG"))).toContain("From 0 of 2 runs at 1.1s");
});
