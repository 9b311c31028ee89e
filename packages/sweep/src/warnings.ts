import type { Warning } from "@packetloom/core";
import { METRICS } from "@packetloom/flow-monitor";
import { ALL_FLOWS, TOTALS } from "./metrics.js";
import { describeParameters } from "./plan.js";
import type { SummaryRow } from "./summary.js";
import type { SweepRun } from "./types.js";

const MOST_POINTS_NAMED = 4;
/** These are unknown wherever there is no TCP, routing protocol or radio, which a sweep may well compare with. */
const OPTIONAL = new Set(
  METRICS.flatMap(({ name, group, total }) =>
    name === "finishedRatio" || ["tcp", "routing", "radio"].includes(group) ? (total?.name ?? []) : [],
  ),
);

function withValues({ parameters }: Pick<SweepRun, "parameters">): string {
  const values = describeParameters(parameters);
  return values && ` with ${values}`;
}

/** Keeps one of each kind of the warnings that runs give, and counts the runs. */
export class RunWarnings {
  readonly #first = new Map<string, { readonly run: SweepRun; readonly message: string; count: number }>();
  #runs = 0;

  add(run: SweepRun, warnings: readonly Warning[]): void {
    this.#runs++;
    for (const { code, message } of warnings) {
      const known = this.#first.get(code);
      if (known) known.count++;
      else this.#first.set(code, { run, message, count: 1 });
    }
  }

  get warnings(): Warning[] {
    return Array.from(this.#first, ([code, { run, message, count }]) => ({
      code,
      message: `in ${count} of ${this.#runs} runs, first in run ${run.run}${withValues(run)}: ${message}`,
      count,
    }));
  }
}

function causeOf({
  metric,
  runs,
  totalRuns,
  missingRuns,
}: SummaryRow): [code: string, cause: string] | undefined {
  if (runs === totalRuns || (runs === 0 && OPTIONAL.has(metric))) return undefined;
  if (runs + missingRuns === totalRuns)
    return ["missing-runs", "the others failed or were not done; the same sweep again does them"];
  const why = TOTALS.get(metric)?.whyMissing ?? "there was no value for it";
  return [`partial-mean:${metric}`, `in the others ${why}`];
}

function describePartial(rows: readonly SummaryRow[], cause: string): string {
  const [{ metric, flow }] = rows as [SummaryRow];
  const own = rows.filter((row) => row.metric === metric && row.flow === flow);
  const points = own
    .slice(0, MOST_POINTS_NAMED)
    .map((row) => `${row.runs} of ${row.totalRuns} runs${withValues(row)}`);
  const subject = `${TOTALS.get(metric)?.title ?? metric}${flow === ALL_FLOWS ? "" : ` of ${flow}`}`;
  const more =
    rows.length > points.length
      ? `. summary.csv gives the runs behind ${rows.length - points.length} more such means`
      : "";
  return `${subject} rests on only ${points.join(", and ")}: ${cause}${more}`;
}

/** Warns of the means that rest on only some of their runs or transfers, once for each cause. */
export function warningsOfMeans(rows: readonly SummaryRow[]): Warning[] {
  const byCause = new Map<string, { readonly code: string; readonly rows: SummaryRow[] }>();
  for (const row of rows) {
    const [code, cause] = causeOf(row) ?? [];
    if (code === undefined || cause === undefined) continue;
    if (!byCause.has(cause)) byCause.set(cause, { code, rows: [] });
    byCause.get(cause)?.rows.push(row);
  }
  const warnings = Array.from(byCause, ([cause, each]) => ({
    code: each.code,
    message: describePartial(each.rows, cause),
    count: each.rows.length,
  }));
  const unfinished = rows.filter(
    ({ metric, isTransfer, estimate }) =>
      isTransfer && metric === "finishedRatio" && estimate && estimate.mean < 1,
  );
  const [first] = unfinished;
  if (first === undefined || warnings.some(({ code }) => code === "partial-mean:meanCompletionTime"))
    return warnings;
  const share = Math.floor(1e4 * (first.estimate?.mean ?? 0)) / 100;
  const message = `only ${share}% of the transfers of ${first.flow} finished${withValues(first)}, and the mean completion time leaves out the others; give the scenario a stop well after the flow's`;
  return [...warnings, { code: "unfinished-transfers", message, count: unfinished.length }];
}
