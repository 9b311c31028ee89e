import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeEach, expect, onTestFinished } from "vitest";
import { requireSystem } from "../../../tools/system-tools.js";
import { sandbox } from "../../cli/test/command.js";

const CHROMIUM = "/usr/bin/chromium";

let browser;
beforeEach(async (context) => {
  requireSystem(context, existsSync(CHROMIUM), "needs Chromium: apt-get install chromium");
  browser ??= await chromium.launch({ executablePath: CHROMIUM });
}, 60_000);
afterAll(() => browser?.close());

/** Opens a page offline, and fails the test on any error, dialog or request. */
export async function open(folder, name, options = {}) {
  const page = await browser.newPage({ offline: true, viewport: { width: 1440, height: 900 }, ...options });
  const url = pathToFileURL(join(folder, name)).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on(
    "request",
    (request) => request.url() === url || request.url().startsWith("blob:") || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** The page of the scenario `s.json` among `files`. */
export function reportOf(files, options = {}) {
  const { run, cwd } = sandbox(files);
  expect(run("run", "s.json", "--html", "p.html").status).toBe(0);
  return open(cwd, "p.html", options);
}

export const pageFor = (scenario, files = {}) => reportOf({ ...files, "s.json": JSON.stringify(scenario) });

export const flowIds = (page) =>
  page.getByRole("table", { name: "Flows" }).locator("td:nth-child(2)").allTextContents();

export async function saved(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name }).click(),
  ]);
  return readFileSync(await download.path());
}

/** The tables that need scrolling sideways. */
export const cutOff = (page) =>
  page
    .getByRole("region")
    .evaluateAll((all) =>
      all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.ariaLabel),
    );

/** Where each node in view is drawn, by its name. */
export async function placesOn(page) {
  const entries = await page
    .locator(".topology circle")
    .evaluateAll((all) =>
      all.map(({ textContent, cx, cy }) => [
        textContent.split(":")[0],
        { x: cx.baseVal.value, y: cy.baseVal.value },
      ]),
    );
  return Object.fromEntries(entries);
}
