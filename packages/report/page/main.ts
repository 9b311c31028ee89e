import type { PageData } from "../src/page-data.js";
import { resultsView } from "./result-view.js";
import { sweepView } from "./sweep-view.js";

const data: PageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const parts = "sweep" in data ? [sweepView(data.sweep)] : resultsView(data);
document.querySelector("main")?.replaceChildren(...parts.filter((part) => part instanceof HTMLElement));
document.title = `${Array.from(document.querySelectorAll("h1"), (title) => title.textContent).join(" and ")} – Packetloom`;
