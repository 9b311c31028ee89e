/** The big-endian number of `length` bytes, up to 6, at `offset`. The caller has checked that they are there. */
export function readUint(bytes: Uint8Array, offset: number, length: number): number {
  let value = 0;
  for (let at = offset; at < offset + length; at++) value = value * 256 + (bytes[at] as number);
  return value;
}

/** Writes `value` as a big-endian number of `length` bytes, up to 6, at `offset`. */
export function writeUint(bytes: Uint8Array, offset: number, length: number, value: number): void {
  let rest = value;
  for (let at = offset + length - 1; at >= offset; at--) {
    bytes[at] = rest & 255;
    rest = Math.floor(rest / 256);
  }
}
