/** The signed 32-bit number at `offset`. The caller has checked that it is there. */
export function wordAt(bytes: Uint8Array, offset: number): number {
  return (
    ((bytes[offset] as number) << 24) |
    ((bytes[offset + 1] as number) << 16) |
    ((bytes[offset + 2] as number) << 8) |
    (bytes[offset + 3] as number)
  );
}

/** The 32-bit numbers from `start` up to `end`. */
export function wordsIn(bytes: Uint8Array, start: number, end: number): number[] {
  const words: number[] = [];
  for (let at = start; at + 4 <= end; at += 4) words.push(wordAt(bytes, at));
  return words;
}

/** All three protocols' messages are rows of 32-bit numbers, highest byte first. */
export function bytesOf(words: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(4 * words.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = (words[at >> 2] as number) >> (24 - 8 * (at & 3));
  return bytes;
}

/** How far sequence number `a` is ahead of `b`, across the wrap. */
export function lead(a: number, b: number): number {
  return (a - b) | 0;
}
