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
  ["medium-busy", 20],
  ["reassembly-full", 21],
  ["read-queue-full", 22],
  ["write-failed", 23],
  ["waited-too-long", 24],
  ["retries-exhausted", 25],
  ["not-associated", 26],
  ["not-heard", 27],
  ["bad-address", 28],
]);

/** Where ns-3 numbers the reasons of IPv6 differently. */
const IPV6_CODES: ReadonlyMap<LossReason, number> = new Map([
  ["unknown-protocol", 7],
  ["unknown-option", 8],
  ["malformed", 9],
  ["fragment-timeout", 10],
]);

export function reasonCodeOf(reason: LossReason, ipVersion: 4 | 6 = 4): number {
  return (ipVersion === 6 ? IPV6_CODES.get(reason) : undefined) ?? CODES.get(reason) ?? OTHER;
}

/** The reason that a code in a file stands for. */
export function reasonOf(code: number, ipVersion: 4 | 6): LossReason {
  const known = [...CODES.keys(), ...IPV6_CODES.keys()].find(
    (reason) => reasonCodeOf(reason, ipVersion) === code,
  );
  return code === OTHER ? "other" : (known ?? `reason-${code}`);
}
