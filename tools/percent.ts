/** How far `ours` is from `theirs`, such as "+2.1%". */
export function signedPercent(ours: number, theirs: number): string {
  const percent = 100 * (ours / theirs - 1);
  return `${percent < 0 ? "−" : "+"}${Math.abs(percent).toFixed(1)}%`;
}
