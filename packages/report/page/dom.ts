type Child = Node | string | null | false;
type Attributes = Readonly<Record<string, string | number>>;

function fill<Made extends Element>(made: Made, attributes: Attributes, children: readonly Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

/** Makes an element. Strings become text, and never markup. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(text: string, onClick: () => void, label = text): HTMLButtonElement {
  const made = html("button", { type: "button", "aria-label": label }, text);
  made.addEventListener("click", onClick);
  return made;
}

export function menu(names: readonly string[]): HTMLSelectElement {
  return html("select", {}, ...names.map((name) => html("option", { value: name }, name)));
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return html("section", {}, html("h2", {}, title), ...children);
}

export function note(text: string): HTMLElement {
  return html("p", { class: "note" }, text);
}

export function heading(name: string, about: string, warnings: readonly string[]): HTMLElement {
  const list =
    warnings.length > 0 &&
    html("ul", { class: "warnings" }, ...warnings.map((warning) => html("li", {}, warning)));
  return html("header", {}, html("h1", {}, name), note(about), list);
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
