import { modelsOf } from "../plugin/adapt.js";
import type { Plugin } from "../plugin/plugin.js";
import { ScenarioError, type ScenarioPath } from "../problem.js";
import { Catalogue } from "./catalogue.js";
import type { ModelSet } from "./entries.js";
import { CONGESTION_CONTROLS } from "./wired/congestion-controls.js";
import { ERROR_MODELS } from "./wired/error-models.js";
import { FLOWS } from "./wired/flows.js";
import { LINKS } from "./wired/links.js";
import { QUEUE_DISCS } from "./wired/queue-discs.js";
import { WORKLOADS } from "./wired/workloads.js";

const WIRED: ModelSet = {
  errorModels: ERROR_MODELS,
  queueDiscs: QUEUE_DISCS,
  congestionControls: CONGESTION_CONTROLS,
  links: LINKS,
  flows: FLOWS,
  workloads: WORKLOADS,
};

/** The wireless models join only once they are loaded, so that a wired run does not pay for them. */
let own: readonly ModelSet[] = [WIRED];
let plain = new Catalogue(own);

export function addWireless(models: ModelSet): void {
  if (own.includes(models)) return;
  own = [WIRED, models];
  plain = new Catalogue(own);
}

/** Our own models and those of `plugins`. With none of those, it is the same object each time. */
export function catalogueWith(plugins: readonly Plugin[]): Catalogue {
  return plugins.length === 0 ? plain : new Catalogue([...own, ...plugins.map(modelsOf)]);
}

/** The first place at which a scenario's data names something that only the wireless models can supply, unless they are loaded. */
export function unloadedPlaceIn(data: unknown): ScenarioPath | undefined {
  if (own.length > 1 || typeof data !== "object" || data === null) return undefined;
  for (const list of ["links", "routing"]) {
    const entries = (data as Record<string, unknown>)[list];
    const at = (Array.isArray(entries) ? entries : []).findIndex((entry) => {
      const type: unknown = entry?.type ?? entry;
      return typeof type === "string" && /^(ns3::)?(wi-?fi|olsr|aodv|dsdv)\w*$/i.test(type);
    });
    if (at >= 0) return [list, at, "type"];
  }
  const key = ["positions", "placement", "mobility"].find((name) => name in data);
  return key === undefined ? undefined : [key];
}

export function checkLoaded(data: unknown): void {
  const path = unloadedPlaceIn(data);
  if (path === undefined) return;
  const message =
    'the wireless models are not loaded; read the file with openScenario, or first call useWireless from "@packetloom/scenario/wireless"';
  throw new ScenarioError([{ path, message }]);
}
