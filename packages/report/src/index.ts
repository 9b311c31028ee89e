export { comparisonToHtml, type HtmlOptions, resultToHtml, sweepToHtml } from "./html.js";
export type { Estimate, Measure, SweepPage, Unit } from "./page-data.js";
