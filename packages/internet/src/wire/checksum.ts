/** Adds `bytes` to a running sum of big-endian 16-bit words (RFC 1071). An odd last byte is padded with zero. */
export function sumWords(bytes: Uint8Array, initial = 0): number {
  let high = 0;
  let low = 0;
  let at = 0;
  for (; at + 1 < bytes.length; at += 2) {
    high += bytes[at] as number;
    low += bytes[at + 1] as number;
  }
  if (at < bytes.length) high += bytes[at] as number;
  return initial + 256 * high + low;
}

/** The internet checksum of `bytes`. It is zero if they hold a correct one. */
export function checksum(bytes: Uint8Array, initial = 0): number {
  let sum = sumWords(bytes, initial);
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return sum ^ 0xffff;
}
