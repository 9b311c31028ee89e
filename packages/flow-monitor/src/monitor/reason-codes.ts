import type { LossReason } from "../result/result.js";

/** The code of every reason that has none of its own. */
const OTHER = 19;

// Stored results hold these numbers, so none may ever change. Those up to 11 are ns-3's.
const CODES: ReadonlyMap<LossReason, number> = new Map([
  ["no-route", 0],
  ["ttl-expired", 1],
  ["bad-checksum", 2],
  ["queue-full", 3],
  ["queue-disc", 4],
  ["interface-down", 5],
  ["route-error", 6],
  ["fragment-timeout", 7],
  ["error-model", 12],
  ["address-unresolved", 13],
  ["presumed-lost", 14],
  ["link-down", 15],
  ["too-big", 16],
  ["malformed", 17],
  ["unknown-protocol", 18],
]);

export function reasonCodeOf(reason: LossReason): number {
  return CODES.get(reason) ?? OTHER;
}
