import type { Cell, ResultsPage, TableData } from "../src/page-data.js";
import { showCharts } from "./chart.js";
import { html, menu, note, section } from "./dom.js";
import { MOST_LINES } from "./figure.js";
import { flowCharts } from "./result-charts.js";
import { table } from "./table.js";
import { formatCell } from "./units.js";

/** The flows that are charted, by their position in the list. Each keeps its colour for as long as it is chosen. */
class Choice {
  readonly tints = new Map<number, number>();

  toggle(position: number): void {
    const { tints } = this;
    if (tints.delete(position)) return;
    if (tints.size === MOST_LINES) tints.delete([...tints.keys()][0] as number);
    const taken = new Set(tints.values());
    let free = 0;
    while (taken.has(free)) free++;
    tints.set(position, free);
  }
}

function intervalNote({ results }: ResultsPage): string {
  const lengths = results.map(({ interval }) =>
    interval === null ? "no time series" : formatCell(interval, "time"),
  );
  if (results.every(({ interval }) => interval === null))
    return "There are no time series; a run records them with --html or --interval.";
  return `Each point over time covers ${new Set(lengths).size === 1 ? lengths[0] : `${lengths[0]} in A, and ${lengths[1]} in B`}.`;
}

export function flowSection(page: ResultsPage): HTMLElement {
  const { results, flows } = page;
  const { views, entries } = flows;
  const title = results.length === 1 ? "Flows" : "Flows side by side";
  if (entries.length === 0) return section(title, note("No flows."));
  const choice = new Choice();
  for (const position of flows.chosen) choice.toggle(position);
  const grid = html("div", { class: "charts" });
  const list = html("div");
  const drawCharts = (): HTMLElement =>
    showCharts(
      grid,
      flowCharts(
        results,
        Array.from(choice.tints, ([at, tint]) => ({ ids: entries[at]?.ids ?? [], tint })),
      ),
    );

  const boxFor = (position: number): HTMLElement => {
    const ids = entries[position]?.ids ?? [];
    const box = html("input", {
      type: "checkbox",
      value: position,
      "aria-label": `Chart flow ${ids[0] ?? ids[1]}`,
    });
    box.checked = choice.tints.has(position);
    box.disabled = !results.some(({ curves }, at) => (ids[at] ?? -1) in curves);
    if (box.disabled) box.title = "The page has room for the curves of the largest flows only";
    box.addEventListener("change", () => {
      choice.toggle(position);
      for (const other of list.querySelectorAll<HTMLInputElement>("td [type=checkbox]"))
        other.checked = choice.tints.has(Number(other.value));
      drawCharts();
    });
    return box;
  };

  const folded = entries.filter(({ isFolded }) => isFolded).length;
  const unfold = html("input", { type: "checkbox" });
  unfold.checked = folded === entries.length;
  const view = menu(views.map((each) => each.title));
  const tools = [
    html("label", {}, "Columns ", view),
    folded > 0 &&
      html("label", {}, unfold, ` Show ACK, ICMP and routing flows (${folded.toLocaleString("en")})`),
  ];
  const drawTable = (): void => {
    const { columns, rows } = views[view.selectedIndex] as TableData;
    const positions = new Map<readonly Cell[], number>(rows.map((row, at) => [row, at]));
    const shown = rows.filter((_, at) => unfold.checked || !entries[at]?.isFolded);
    list.replaceChildren(
      table({ title, columns, rows: shown }, (row) => boxFor(positions.get(row) as number), ...tools),
    );
  };
  for (const control of [view, unfold])
    control.addEventListener("change", () => {
      drawTable();
      control.focus();
    });
  drawTable();
  return section(
    title,
    list,
    note(
      `A dash is a figure that is unknown. Choose up to ${MOST_LINES} flows to chart. ${intervalNote(page)}`,
    ),
    drawCharts(),
  );
}
