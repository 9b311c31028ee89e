/** How many items of a list are turned into text at a time. */
export const ITEMS_AT_ONCE = 10_000;

function isLong(value: unknown): value is readonly unknown[] {
  return Array.isArray(value) && value.length > ITEMS_AT_ONCE;
}

/** The text of a value, with `margin` before each line but the first. */
type Stringify = (value: unknown, margin: string) => string;

function* listPieces(
  list: readonly unknown[],
  write: Stringify,
  margin: string,
  lineEnd: string,
): Generator<string> {
  const end = `${lineEnd}${margin}]`;
  for (let at = 0; at < list.length; at += ITEMS_AT_ONCE)
    yield (at > 0 ? "," : "[") + write(list.slice(at, at + ITEMS_AT_ONCE), margin).slice(1, -end.length);
  yield end;
}

/**
 * The members of `JSON.stringify(object, replacer, indent)`, without its braces, in pieces. Long lists in it, or in an
 * object in it, are cut up: as one text, the scenario of a million nodes would take a gigabyte to write.
 */
export function* memberPieces(
  object: object,
  indent = "",
  replacer?: (key: string, value: unknown) => unknown,
  outerMargin = "",
): Generator<string> {
  const [lineEnd, margin] = indent ? ["\n", outerMargin + indent] : ["", ""];
  const write: Stringify = (value, own) =>
    JSON.stringify(value, replacer, indent).replaceAll("\n", `\n${own}`);
  let comma = "";
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    yield `${comma}${lineEnd}${margin}${JSON.stringify(key)}:${indent && " "}`;
    comma = ",";
    if (isLong(value)) yield* listPieces(value, write, margin, lineEnd);
    else if (
      value &&
      !Array.isArray(value) &&
      typeof value === "object" &&
      Object.values(value).some(isLong)
    ) {
      yield "{";
      yield* memberPieces(value, indent, replacer, margin);
      yield `${lineEnd}${margin}}`;
    } else yield write(value, margin);
  }
}
