import type { Simulator, WarningSink } from "@packetloom/core";

const HELD = new WeakMap<object, Parameters<WarningSink["warn"]>[]>();

/** Takes the warnings of a model that does not know its simulation yet. */
export function heldFor(model: object): WarningSink {
  return { warn: (...warning): void => void HELD.set(model, [...(HELD.get(model) ?? []), warning]) };
}

/** Passes them on, once it does. */
export function releaseWarnings(model: object, { log }: Simulator): void {
  for (const warning of HELD.get(model) ?? []) log.warn(...warning);
  HELD.delete(model);
}
