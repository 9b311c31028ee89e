import type { Cell, TableData } from "../src/page-data.js";
import { button, html } from "./dom.js";
import { formatCell } from "./units.js";

const PAGE_ROWS = 20;
/** So few need no filter. */
const FEW_ROWS = 8;
/** Longer text may wrap anywhere, so that no table is cut off. Shorter text stays on one line. */
const SHORT_TEXT = 18;
const COLLATOR = new Intl.Collator("en", { numeric: true });

type Row = readonly Cell[];

/** Unknown cells come last, in either direction. */
function compare(a: Cell = null, b: Cell = null, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return (
    direction *
    (typeof a === "number" && typeof b === "number" ? a - b : COLLATOR.compare(String(a), String(b)))
  );
}

/** A table that sorts and filters. It shows one page at a time, so its size does not slow it. */
export function table(
  { title, columns, rows }: TableData,
  chooser?: (row: Row) => HTMLElement,
  ...tools: (HTMLElement | false)[]
): HTMLElement {
  let sorted = rows;
  let start = 0;
  const side = (column: number): { class: string } => ({ class: columns[column]?.unit ? "number" : "text" });
  const filter = html("input", {
    type: "search",
    placeholder: "Filter by name, port or id",
    "aria-label": `Filter ${title}`,
  });
  const status = html("span", { role: "status", class: "note" });
  const body = html("tbody");
  const turn = (rowsOn: number) => (): void => draw(start + rowsOn);
  const [previous, next] = [button("Previous", turn(-PAGE_ROWS)), button("Next", turn(PAGE_ROWS))];

  function draw(from: number): void {
    const words = filter.value.toLowerCase().split(/\s+/);
    const textOf = (row: Row): string =>
      row
        .filter((cell, at) => at === 0 || typeof cell === "string")
        .join(" ")
        .toLowerCase();
    const matching = filter.value
      ? sorted.filter((row) => words.every((word) => textOf(row).includes(word)))
      : sorted;
    if (from < 0 || (from > 0 && from >= matching.length)) return;
    start = from;
    const shown = matching.slice(start, start + PAGE_ROWS);
    const cellsOf = (row: Row): HTMLElement[] =>
      row.map((cell, at) => {
        const text = formatCell(cell, columns[at]?.unit);
        return html("td", text.length > SHORT_TEXT ? { class: "long" } : side(at), text);
      });
    body.replaceChildren(
      ...shown.map((row) => html("tr", {}, chooser ? html("td", {}, chooser(row)) : null, ...cellsOf(row))),
    );
    status.textContent =
      shown.length > 0
        ? `${start + 1} to ${start + shown.length} of ${matching.length.toLocaleString("en")}`
        : "No rows";
    // A button that was really disabled would lose the keyboard's focus.
    previous.ariaDisabled = String(start === 0);
    next.ariaDisabled = String(start + PAGE_ROWS >= matching.length);
    previous.hidden = next.hidden = matching.length <= PAGE_ROWS;
  }

  function sortBy(column: number, header: HTMLElement): void {
    const direction = header.ariaSort === "ascending" ? -1 : 1;
    for (const other of headers) other.ariaSort = null;
    header.ariaSort = direction > 0 ? "ascending" : "descending";
    sorted = rows.toSorted((a, b) => compare(a[column], b[column], direction));
    draw(0);
  }

  const headers = columns.map((column, at) => {
    const header: HTMLElement = html(
      "th",
      { scope: "col", ...side(at) },
      button(column.title, () => sortBy(at, header)),
    );
    return header;
  });
  filter.addEventListener("input", () => draw(0));
  draw(0);
  const head = html(
    "thead",
    {},
    html("tr", {}, chooser ? html("th", { scope: "col" }, "Chart") : null, ...headers),
  );
  return html(
    "div",
    {},
    (rows.length > FEW_ROWS || tools.length > 0) &&
      html("div", { class: "tools" }, filter, ...tools, status, previous, next),
    html(
      "div",
      { class: "card scroll", tabindex: 0, role: "region", "aria-label": title },
      html("table", { "aria-label": title }, head, body),
    ),
  );
}
