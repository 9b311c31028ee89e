import type { SavedResult } from "@packetloom/flow-monitor";
import { differenceTable } from "./differences.js";
import { documentFor } from "./document.js";
import { flowList, pairedFlowList } from "./flow-list.js";
import type { SweepPage } from "./page-data.js";
import { resultData } from "./result-data.js";

/** What a page says about a result besides its figures. */
export interface HtmlOptions {
  /** Its heading, such as the name of its file. */
  readonly name?: string | undefined;
  /** Shown at the top beside the result's own, such as those from `parseResult`. */
  readonly warnings?: readonly string[] | undefined;
}

/** A result as one page that needs no network. It has charts over time if the monitor recorded time series. */
export function resultToHtml(
  result: SavedResult,
  { name = "Flow report", warnings = [] }: HtmlOptions = {},
): string {
  return documentFor({
    results: [resultData(result, name, warnings)],
    flows: flowList(result),
    differences: null,
  });
}

/** Two results as one page, with their curves on shared axes. */
export function comparisonToHtml(
  a: HtmlOptions & { readonly result: SavedResult },
  b: HtmlOptions & { readonly result: SavedResult },
): string {
  const results = Object.entries({ A: a, B: b }).map(([letter, { result, name, warnings = [] }]) =>
    resultData(result, name === undefined ? letter : `${letter}: ${name}`, warnings),
  );
  return documentFor({
    results,
    flows: pairedFlowList(a.result, b.result),
    differences: differenceTable(a.result, b.result),
  });
}

/** A sweep's metrics against its parameters, as one page. */
export function sweepToHtml(sweep: SweepPage): string {
  return documentFor({ sweep });
}
