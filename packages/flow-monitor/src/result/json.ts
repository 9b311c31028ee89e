import type { FlowMonitorResult } from "./result.js";

/** The version of the JSON format that {@link resultToJson} writes. */
export const RESULT_FORMAT_VERSION = 1;

/** A result as JSON, under a format version. Sums of nanoseconds are decimal strings, since they can pass 2^53. */
export function resultToJson(result: FlowMonitorResult): string {
  const document = { format: "packetloom-result", formatVersion: RESULT_FORMAT_VERSION, ...result };
  const exact = (_key: string, value: unknown): unknown =>
    typeof value === "bigint" ? String(value) : value;
  return `${JSON.stringify(document, exact, 2)}\n`;
}
