import type { ResultData, ResultsPage, TableData } from "../src/page-data.js";
import { showCharts } from "./chart.js";
import { heading, html, note, section } from "./dom.js";
import type { ChartData } from "./figure.js";
import { flowSection } from "./flow-section.js";
import { reproduceSection } from "./reproduce.js";
import { linkCharts, overviewCharts } from "./result-charts.js";
import { table } from "./table.js";
import { topologyFigure } from "./topology/figure.js";
import { formatCell } from "./units.js";

type Part = HTMLElement | null | false;

function summary({ name, about, warnings, totals }: ResultData): HTMLElement {
  const tiles = totals.map(({ title, unit, value }) =>
    html(
      "div",
      { class: "card" },
      html("dt", {}, title),
      html("dd", {}, value === null ? "unknown" : formatCell(value, unit)),
    ),
  );
  return html("article", {}, heading(name, about, warnings), html("dl", { class: "tiles" }, ...tiles));
}

function differenceSection(differences: TableData | null): HTMLElement {
  const same = differences
    ? "The two scenarios are the same."
    : "That is not known, since a file holds no scenario.";
  return section(
    "What differs between the scenarios",
    differences?.rows.length ? table(differences) : note(same),
  );
}

function chartSection(title: string, charts: readonly ChartData[]): Part {
  const grid = showCharts(html("div", { class: "charts" }), charts);
  return grid.hasChildNodes() && section(title, grid);
}

function lossPart({ losses, workloads, hasFlows }: ResultData): HTMLElement {
  if (losses.rows.length > 0) return table(losses);
  return note(
    workloads.length > 0 && !hasFlows
      ? "Losses are counted only for flows, and there are none."
      : "No packet is recorded as lost.",
  );
}

/** The page of one result, or of two. Their charts share axes, and their other parts follow each other. */
export function resultsView(page: ResultsPage): Part[] {
  const { results } = page;
  const isPair = results.length > 1;
  const ofEach = (make: (result: ResultData, named: (title: string) => string) => Part[]): Part[] =>
    results.flatMap((result, at) => make(result, (title) => (isPair ? `${title} of ${"AB"[at]}` : title)));
  const tables = (title: string, field: "radios" | "hosts" | "pings"): Part[] =>
    ofEach(({ [field]: data }, named) => [data && section(named(title), table(data))]);
  const topologies = ofEach((result, named) => [
    result.topology && topologyFigure(named("Topology"), result.topology, result),
  ]);
  const isCrowded = results.some((result) => result.isCrowded);
  return [
    html("div", { class: "pair" }, ...results.map(summary)),
    isPair && differenceSection(page.differences),
    isCrowded && chartSection("All traffic", overviewCharts(results)),
    ...ofEach(({ workloads }, named) =>
      workloads.map((each) =>
        section(`${named("Transfers")}: ${each.table.title}`, table(each.table), note(each.note)),
      ),
    ),
    ...(isPair ? [] : topologies),
    flowSection(page),
    chartSection(
      results.some(({ radios }) => radios) ? "The busiest wired links" : "The busiest links",
      linkCharts(results),
    ),
    ...(isPair ? topologies : []),
    html(
      "div",
      { class: "pair" },
      ...ofEach((result, named) => [section(named("Losses"), lossPart(result))]),
    ),
    ...tables("Radios", "radios"),
    ...tables("Real hosts", "hosts"),
    ...tables("Pings", "pings"),
    html(
      "div",
      { class: "pair" },
      ...results.map(({ scenario }, at) =>
        reproduceSection(
          scenario,
          "packetloom run scenario.json",
          isPair ? `Reproduce ${"AB"[at]}` : "Reproduce",
        ),
      ),
    ),
  ];
}
