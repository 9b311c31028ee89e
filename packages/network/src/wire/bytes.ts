/** The big-endian number of `length` bytes, up to 6, at `offset`. The caller has checked that they are there. */
export function readUint(bytes: Uint8Array, offset: number, length: number): number {
  if (length === 2) return (bytes[offset] as number) * 256 + (bytes[offset + 1] as number);
  if (length === 4) return readUint(bytes, offset, 2) * 65536 + readUint(bytes, offset + 2, 2);
  let value = 0;
  for (let at = offset; at < offset + length; at++) value = value * 256 + (bytes[at] as number);
  return value;
}

/** Writes `value` as a big-endian number of `length` bytes, up to 6, at `offset`. */
export function writeUint(bytes: Uint8Array, offset: number, length: number, value: number): void {
  if (length === 2) {
    bytes[offset] = value >>> 8;
    bytes[offset + 1] = value;
    return;
  }
  // Shifts see the low 32 bits, and are much quicker than division.
  const high = length > 4 ? Math.floor(value / 2 ** 32) : 0;
  for (let place = 0; place < length; place++)
    bytes[offset + length - 1 - place] = place < 4 ? value >>> (8 * place) : high >>> (8 * (place - 4));
}
