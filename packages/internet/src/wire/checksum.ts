/** Below this many bytes, making a DataView costs more than it saves. */
const WIDE_FROM = 64;

/** Adds the first `length` bytes to a running sum of big-endian 16-bit words (RFC 1071). An odd last byte is padded with zero. */
export function sumWords(bytes: Uint8Array, initial = 0, length: number = bytes.length): number {
  let sum = initial;
  let at = 0;
  if (length >= WIDE_FROM) {
    // §2 (C): wider words fold to the same sum.
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    for (; at + 16 <= length; at += 16)
      sum += view.getUint32(at) + view.getUint32(at + 4) + (view.getUint32(at + 8) + view.getUint32(at + 12));
  }
  for (; at + 1 < length; at += 2) sum += ((bytes[at] as number) << 8) | (bytes[at + 1] as number);
  return at < length ? sum + ((bytes[at] as number) << 8) : sum;
}

/** The internet checksum of the first `length` bytes. It is zero if they hold a correct one. */
export function checksum(bytes: Uint8Array, initial = 0, length: number = bytes.length): number {
  let sum = sumWords(bytes, initial, length);
  while (sum > 0xffff) sum = (sum & 0xffff) + Math.floor(sum / 0x10000);
  return sum ^ 0xffff;
}
