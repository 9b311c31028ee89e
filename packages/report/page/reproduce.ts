import { button, download, html, note, section } from "./dom.js";

const MOST_CHARACTERS_SHOWN = 100_000;

export function reproduceSection(
  scenario: object | null,
  command: string | undefined,
  title = "Reproduce",
): HTMLElement {
  if (scenario === null) return section(title, note("No scenario is stored with these figures."));
  const text = JSON.stringify(scenario, null, 2);
  const save = button("Save scenario.json", () =>
    download("scenario.json", new Blob([text], { type: "application/json" })),
  );
  const shown =
    text.length > MOST_CHARACTERS_SHOWN
      ? `${text.slice(0, MOST_CHARACTERS_SHOWN)}\n… the saved file has the rest`
      : text;
  return section(
    title,
    html("div", { class: "tools" }, save, command !== undefined && html("code", {}, command)),
    html(
      "details",
      {},
      html("summary", {}, "The scenario"),
      html("pre", { class: "card scroll", tabindex: 0 }, shown),
    ),
  );
}
