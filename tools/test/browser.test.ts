import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { parseScenario, resultToJson, Simulation } from "packetloom";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { requireSystem } from "../system-tools.js";

const CHROMIUM = "/usr/bin/chromium";

test("the bundled library gives Node's result in Chromium", async (context) => {
  requireSystem(context, existsSync(CHROMIUM), "needs Chromium: apt-get install chromium");
  const scenario = readFileSync(new URL("../../examples/shared-bottleneck.yaml", import.meta.url), "utf8");
  const stdin = {
    contents: 'export * from "packetloom";',
    resolveDir: fileURLToPath(new URL(".", import.meta.url)),
  };
  const [bundle] = buildSync({
    stdin,
    bundle: true,
    platform: "browser",
    globalName: "pl",
    write: false,
  }).outputFiles;
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  await page.addScriptTag({ content: bundle.text });
  const found = JSON.parse(
    await page.evaluate(
      `new pl.Simulation(pl.parseScenario(${JSON.stringify(scenario)}).scenario).runAsync().then(pl.resultToJson)`,
    ),
  );
  expect(found.flows[0].rxPackets).toBeGreaterThan(10_000);
  expect(found).toEqual(JSON.parse(resultToJson(new Simulation(parseScenario(scenario).scenario).run())));
});
