/** The same number, in the form that V8 can store in a field with no object of its own, if it is small and whole. */
export function unboxed(value: number): number {
  return (value | 0) === value ? value | 0 : value;
}
