function refuse(name: string, value: unknown, kind: string, min: number, max: number): never {
  let range = "";
  if (max !== Number.MAX_VALUE && max !== Number.MAX_SAFE_INTEGER) range = ` from ${min} to ${max}`;
  else if (min !== -Number.MAX_VALUE) range = ` of at least ${min}`;
  const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new RangeError(`${name} must be ${kind}${range}, not ${shown}`);
}

/** Returns `value` if it is a finite number in [min, max], or throws a RangeError that names the option. */
export function checkNumber(
  name: string,
  value: number,
  min = -Number.MAX_VALUE,
  max = Number.MAX_VALUE,
): number {
  if (typeof value !== "number" || !(value >= min && value <= max)) refuse(name, value, "a number", min, max);
  return value;
}

/** Returns `value` if it is a whole number in [min, max], or throws a RangeError that names the option. */
export function checkInteger(name: string, value: number, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  if (!Number.isInteger(value) || value < min || value > max) refuse(name, value, "a whole number", min, max);
  return value;
}

/** Returns `value` if it is a finite number above zero, or throws a RangeError that names the option. */
export function checkPositive(name: string, value: number): number {
  if (!(Number.isFinite(value) && value > 0))
    throw new RangeError(`${name} must be above zero, not ${value}`);
  return value;
}
