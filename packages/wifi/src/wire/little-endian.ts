/** The lowest `length` bytes of `value`, lowest first. */
export function littleEndian(value: number, length: number): number[] {
  return Array.from({ length }, (_, at) => Math.floor(value / 256 ** at) % 256);
}
