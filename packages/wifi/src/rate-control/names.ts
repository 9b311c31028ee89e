import { AarfRateControl, ArfRateControl } from "./arf.js";
import { IdealRateControl } from "./ideal.js";
import { MinstrelRateControl } from "./minstrel.js";

export const RATE_CONTROLS = {
  ideal: IdealRateControl,
  arf: ArfRateControl,
  aarf: AarfRateControl,
  minstrel: MinstrelRateControl,
} as const;

/** The names of the rate controls that come with the package. */
export type RateControlName = keyof typeof RATE_CONTROLS;

/** Every {@link RateControlName}. */
export const RATE_CONTROL_NAMES = Object.keys(RATE_CONTROLS) as readonly RateControlName[];
