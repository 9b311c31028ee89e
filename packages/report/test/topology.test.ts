import { expect, test } from "vitest";
import { pageFor, placesOn } from "./browser.js";

const link = { rate: "10Mbps", delay: "1ms" };
const flow = (from, to) => [{ type: "udp", from, to, interval: "10ms", count: 10 }];

/** How many nodes each row has, from the top. */
function rowsOf(places) {
  const heights = Object.values(places).map(({ y }) => y);
  return [...new Set(heights)].sort((a, b) => a - b).map((y) => heights.filter((each) => each === y).length);
}

/** The labels that lie on a node or on another label. */
const covered = (page) =>
  page.locator(".topology svg").evaluate((picture) => {
    const shapes = [...picture.querySelectorAll("text, circle")];
    const meet = (a, b) =>
      a.x + 1 < b.x + b.width &&
      b.x + 1 < a.x + a.width &&
      a.y + 1 < b.y + b.height &&
      b.y + 1 < a.y + a.height;
    return shapes
      .filter((shape) => shape.tagName === "text")
      .filter((label) => shapes.some((other) => other !== label && meet(label.getBBox(), other.getBBox())))
      .map(({ textContent }) => textContent);
  });

test.each([
  [{ type: "tree", fanout: 3, depth: 3 }, flow("n13", "n39"), [1, 3, 9, 27]],
  [{ type: "fat-tree", k: 4 }, flow("h0", "h15"), [4, 8, 8, 16]],
  [{ type: "leaf-spine", leaves: 4, spines: 2, hosts: 3 }, flow("h0", "h11"), [2, 4, 12]],
])("%j is laid out by level, and no label is covered", async (topology, flows, rows) => {
  const page = await pageFor({ stop: "1s", topology: { ...topology, link }, flows });
  expect(rowsOf(await placesOn(page))).toEqual(rows);
  expect(await page.locator(".topology text").count()).toBeGreaterThan(10);
  expect(await covered(page)).toEqual([]);
});

test("a large network zooms and pans, and then names more nodes", async () => {
  const topology = { type: "tree", fanout: 10, depth: 3, link };
  const page = await pageFor({ stop: "1s", topology, flows: flow("n111", "n1110") });
  const names = () => page.locator(".topology text").allTextContents();
  const [whole, atFirst] = [await placesOn(page), await names()];
  await page.locator(".topology circle", { hasText: "n611:" }).hover({ force: true });
  for (let turn = 0; turn < 6; turn++) await page.mouse.wheel(0, -500);
  await expect.poll(names).toContain("n611");
  expect(atFirst).not.toContain("n611");
  expect(await covered(page)).toEqual([]);
  const { n611 } = await placesOn(page);
  await page.locator(".topology svg").press("ArrowLeft");
  expect((await placesOn(page)).n611.x).toBeGreaterThan(n611.x);
  await page.getByRole("button", { name: "Show the whole network" }).click();
  expect(await placesOn(page)).toEqual(whole);
});

test("a map has north at the top and west at the left, also across the Pacific", async () => {
  const cities = { Tokyo: [35.7, 139.7], Sydney: [-33.9, 151.2], Seattle: [47.6, -122.3] };
  const nodes = Object.entries(cities).map(
    ([name, [latitude, longitude]], id) =>
      `node [ id ${id} label "${name}" Latitude ${latitude} Longitude ${longitude} ]`,
  );
  const page = await pageFor(
    { stop: "1s", topology: { type: "file", path: "m.gml", link }, flows: flow("Sydney", "Seattle") },
    { "m.gml": `graph [ ${nodes.join(" ")} edge [ source 0 target 1 ] edge [ source 0 target 2 ] ]` },
  );
  const places = await placesOn(page);
  const along = (axis) => Object.keys(places).sort((a, b) => places[a][axis] - places[b][axis]);
  expect(along("x")).toEqual(["Tokyo", "Sydney", "Seattle"]);
  expect(along("y")).toEqual(["Seattle", "Tokyo", "Sydney"]);
});

test("radios stand where they are at the slider's time, and it plays", async () => {
  const page = await pageFor({
    stop: "10s",
    nodes: ["a", "b", "car"],
    positions: { a: [0, 0], b: [40, 0], car: [0, 10] },
    mobility: [{ at: ["car"], model: "constant-velocity", velocity: [4, 0] }],
    links: [{ type: "wifi", between: ["a", "b", "car"], standard: "802.11a" }],
    flows: flow("a", "car"),
  });
  const shareOfTheWay = async () => {
    const { a, b, car } = await placesOn(page);
    return (car.x - a.x) / (b.x - a.x);
  };
  expect(await shareOfTheWay()).toBe(0);
  await page.getByRole("slider").fill("250");
  expect(await page.locator("output").textContent()).toBe("2.5 s");
  expect(await shareOfTheWay()).toBeCloseTo(0.25, 3);
  await page.getByRole("button", { name: "Play" }).click();
  await expect.poll(shareOfTheWay, { timeout: 20_000 }).toBeGreaterThan(0.27);
});
