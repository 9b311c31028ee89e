/** ns / 1e9 as ns-3 gets it: cut to 64 binary places by long division, and only then rounded to a double. */
function fixedPointSeconds(time: number): number {
  const whole = Math.floor(time / 1e9);
  let rest = time - whole * 1e9;
  let high = 0;
  let low = 0;
  for (let step = 0; step < 4; step++) {
    const digit = Math.floor((rest * 65536) / 1e9);
    rest = rest * 65536 - digit * 1e9;
    if (step < 2) high = high * 65536 + digit;
    else low = low * 65536 + digit;
  }
  return whole + high / 2 ** 32 + low / 2 ** 64;
}

/**
 * A time in seconds, for a histogram whose bins are `width` seconds wide. On the very edge of a bin, the
 * last bit decides the bin: ns-3 puts 100 µs in bin 0 of 100 µs bins. There, this follows its arithmetic.
 */
export function binningSeconds(time: number, width: number): number {
  const seconds = time / 1e9;
  const position = seconds / width;
  const isOnEdge = time !== 0 && Math.abs(position - Math.floor(position + 0.5)) <= position * 1e-9;
  return isOnEdge ? fixedPointSeconds(time) : seconds;
}
