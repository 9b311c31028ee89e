import type { PageData } from "../src/page-data.js";
import { html, section } from "./dom.js";
import { resultView } from "./result-view.js";
import { sweepView } from "./sweep-view.js";
import { table } from "./table.js";

function viewOf(data: PageData): HTMLElement[] {
  if ("sweep" in data) return [sweepView(data.sweep)];
  const views = data.results.map(resultView);
  return data.comparison
    ? [section(data.comparison.title, table(data.comparison)), html("div", { class: "pair" }, ...views)]
    : views;
}

document
  .querySelector("main")
  ?.replaceChildren(...viewOf(JSON.parse(document.getElementById("data")?.textContent ?? "")));
document.title = `${Array.from(document.querySelectorAll("h1"), (title) => title.textContent).join(" and ")} – Packetloom`;
