/** The ratio that `decibels` stand for, or the milliwatts that dBm do. */
export function fromDecibels(decibels: number): number {
  return Math.exp(decibels * (Math.LN10 / 10));
}

export function toDecibels(ratio: number): number {
  return 10 * Math.log10(ratio);
}
