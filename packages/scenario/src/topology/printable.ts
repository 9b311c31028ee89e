/** With one space for each run of white space and control characters, and none at the ends. */
export function printable(text: string): string {
  return text.replace(/[\s\p{Cc}\p{Cs}\ufffe\uffff]+/gu, " ").trim();
}
