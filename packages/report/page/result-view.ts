import type { Cell, FlowCurves, Measure, ResultData, Track } from "../src/page-data.js";
import { showCharts } from "./chart.js";
import { heading, html, note, section } from "./dom.js";
import { type ChartData, MOST_LINES, type Point } from "./figure.js";
import { reproduceSection } from "./reproduce.js";
import { table } from "./table.js";
import { topologyFigure } from "./topology.js";
import { formatCell } from "./units.js";

const TRACKS: Readonly<Record<keyof FlowCurves["tracks"], Measure>> = {
  throughput: { title: "Throughput", unit: "rate" },
  delay: { title: "Delay", unit: "time" },
  cwnd: { title: "Congestion window", unit: "bytes" },
  lostPackets: { title: "Lost", unit: "packets" },
};

function overTime(y: Measure, tracks: readonly Track[], interval: number): ChartData {
  const lines = tracks.map(({ label, first, values }) => ({
    label,
    points: values.map((value, at): Point => [(first + at) * interval, value]),
  }));
  return { title: `${y.title} over time`, x: { title: "Time", unit: "time" }, y, lines };
}

/** A chart has one y for each x, so a step's top stands a little to the right of its foot. */
function risingPoints({ distribution }: FlowCurves): Point[] {
  return distribution.map(([delay, share], at) => [delay + at * 1e-3, share]);
}

function flowCharts(flows: readonly FlowCurves[], interval: number): ChartData[] {
  const timed = Object.entries(TRACKS).map(([name, y]) =>
    overTime(
      y,
      flows.map(({ label, first, tracks }) => ({
        label,
        first,
        values: tracks[name as keyof typeof TRACKS] ?? [],
      })),
      interval,
    ),
  );
  const lines = flows.map((flow) => ({ label: flow.label, points: risingPoints(flow) }));
  return [
    ...timed,
    {
      title: "Delay distribution",
      x: { title: "Delay", unit: "time" },
      y: { title: "Packets at or below", unit: "share" },
      lines,
    },
  ];
}

function flowSections({ flows, curves, chosenFlows, interval }: ResultData): HTMLElement[] {
  if (flows.rows.length === 0) return [section("Flows", note("No flows."))];
  const chosen = new Set(chosenFlows);
  const grid = html("div", { class: "charts" });
  const draw = (): HTMLElement =>
    showCharts(
      grid,
      flowCharts(
        [...chosen].flatMap((id) => curves[id] ?? []),
        interval ?? 0,
      ),
    );
  const chooser = ([cell]: readonly Cell[]): HTMLElement => {
    const id = cell as number;
    const box = html("input", { type: "checkbox", value: id, "aria-label": `Chart flow ${id}` });
    box.checked = chosen.has(id);
    box.disabled = !(id in curves);
    if (box.disabled) box.title = "The page has room for the curves of the largest flows only";
    box.addEventListener("change", () => {
      if (!chosen.delete(id)) chosen.add(id);
      if (chosen.size > MOST_LINES) chosen.delete([...chosen][0] as number);
      for (const other of list.querySelectorAll<HTMLInputElement>("[type=checkbox]"))
        other.checked = chosen.has(Number(other.value));
      draw();
    });
    return box;
  };
  const list = table(flows, chooser);
  const remark =
    interval === null
      ? "This result has no time series."
      : `Each point over time covers ${formatCell(interval, "time")}.`;
  return [
    section(
      "Flows",
      list,
      note(`A dash is a figure that is unknown. Choose up to ${MOST_LINES} flows to chart. ${remark}`),
      draw(),
    ),
  ];
}

export function resultView(result: ResultData): HTMLElement {
  const { totals, topology, losses, pings, linkUse, linkQueues, interval } = result;
  const tiles = totals.map(({ title, unit, value }) =>
    html(
      "div",
      { class: "card" },
      html("dt", {}, title),
      html("dd", {}, value === null ? "unknown" : formatCell(value, unit)),
    ),
  );
  const linkCharts = [
    overTime({ title: "Link use", unit: "share" }, linkUse, interval ?? 0),
    overTime({ title: "Queue length", unit: "packets" }, linkQueues, interval ?? 0),
  ];
  const isUnwatched = result.workloads.length > 0 && result.flows.rows.length === 0;
  const noLosses = isUnwatched
    ? "Losses are counted only for flows, and there are none."
    : "No packet is recorded as lost.";
  return html(
    "article",
    {},
    heading(result.name, result.about, result.warnings),
    html("dl", { class: "tiles" }, ...tiles),
    topology && topologyFigure(topology),
    ...result.workloads.map((each) =>
      section(`Transfers: ${each.table.title}`, table(each.table), note(each.note)),
    ),
    ...flowSections(result),
    linkUse.length > 0 &&
      section("The busiest links", showCharts(html("div", { class: "charts" }), linkCharts)),
    section("Losses", losses.rows.length > 0 ? table(losses) : note(noLosses)),
    result.radios && section("Radios", table(result.radios)),
    result.hosts && section("Real hosts", table(result.hosts)),
    pings && section("Pings", table(pings)),
    reproduceSection(result.scenario, "packetloom run scenario.json"),
  );
}
