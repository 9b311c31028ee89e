import {
  METRICS,
  type PingResult,
  placeOfLoss,
  type SavedResult,
  summarizeWorkload,
} from "@packetloom/flow-monitor";
import type { Measure, ResultData, TableData } from "./page-data.js";

export function lossTable({ flows }: SavedResult): TableData {
  const counts = new Map<string, [place: string, reason: string, packets: number]>();
  let total = 0;
  for (const loss of flows.flatMap(({ losses }) => losses)) {
    const name = `${placeOfLoss(loss)}\n${loss.reason}`;
    counts.set(name, [
      placeOfLoss(loss),
      loss.reason.replaceAll("-", " "),
      (counts.get(name)?.[2] ?? 0) + loss.packets,
    ]);
    total += loss.packets;
  }
  return {
    title: "Losses",
    columns: [
      { title: "At" },
      { title: "Reason" },
      { title: "Packets", unit: "packets" },
      { title: "Of all losses", unit: "share" },
    ],
    rows: [...counts.values()].sort((a, b) => b[2] - a[2]).map((row) => [...row, row[2] / total]),
  };
}

export function workloadTables({ workloads = [], time }: SavedResult): ResultData["workloads"] {
  const metrics = METRICS.filter(({ group, name }) => group === "transfers" && !/P(95|999)$/.test(name));
  return workloads.map((workload) => {
    const rows = summarizeWorkload(workload, time).filter(
      (row) => row.label === "all" || row.metrics.transfers,
    );
    const notes = [
      "A slowdown is a transfer's time over what it would take alone. A dash is a figure that has too few transfers, or is unknown.",
      ...(rows.some(({ lowerBounds }) => lowerBounds.length > 0)
        ? [
            "Transfers that did not finish count as lasting until the end, so the figures of their rows may be too low.",
          ]
        : []),
    ];
    return {
      table: {
        title: workload.name,
        columns: [{ title: "Size" }, ...metrics.map(({ title, unit }) => ({ title, unit }))],
        rows: rows.map((row) => [row.label, ...metrics.map(({ name }) => row.metrics[name] ?? null)]),
      },
      note: notes.join(" "),
    };
  });
}

export function pingTable(pings: readonly PingResult[]): TableData {
  return {
    title: "Pings",
    columns: [
      { title: "From" },
      { title: "To" },
      ...["Sent", "Answered", "Errors"].map((title): Measure => ({ title, unit: "packets" })),
      ...["Least RTT", "Mean RTT", "Most RTT"].map((title): Measure => ({ title, unit: "time" })),
    ],
    rows: pings.map((ping) => [
      ping.from,
      ping.to,
      ping.sent,
      ping.received,
      ping.errors,
      ping.minRtt,
      ping.meanRtt,
      ping.maxRtt,
    ]),
  };
}

export function radioTable(radios: NonNullable<SavedResult["radios"]>): TableData {
  const metrics = METRICS.filter(({ readRadio }) => readRadio);
  return {
    title: "Radios",
    columns: [{ title: "Radio" }, ...metrics.map(({ title, unit }) => ({ title, unit }))],
    rows: radios.map((radio) => [
      `${radio.node}/${radio.device}`,
      ...metrics.map(({ readRadio }) => readRadio?.(radio) ?? null),
    ]),
  };
}

export function hostTable(hosts: NonNullable<SavedResult["hosts"]>): TableData {
  const metrics = METRICS.filter(({ readHost }) => readHost);
  return {
    title: "Real hosts",
    columns: [{ title: "Host at" }, ...metrics.map(({ title, unit }) => ({ title, unit }))],
    rows: hosts.map((host) => [
      `${host.node}/${host.device}`,
      ...metrics.map(({ readHost }) => readHost?.(host) ?? null),
    ]),
  };
}
