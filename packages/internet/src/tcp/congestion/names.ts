import { Bbr } from "./bbr.js";
import { Bbr3 } from "./bbr3.js";
import { Cubic } from "./cubic.js";
import { Dctcp } from "./dctcp.js";
import { HighSpeed } from "./high-speed.js";
import { Htcp } from "./htcp.js";
import { Hybla } from "./hybla.js";
import { NewReno } from "./new-reno.js";
import { Scalable } from "./scalable.js";
import { Vegas } from "./vegas.js";
import { Veno } from "./veno.js";
import { Westwood } from "./westwood.js";
import { Yeah } from "./yeah.js";

export const CONGESTION_CONTROLS = {
  cubic: Cubic,
  newreno: NewReno,
  bbr: Bbr,
  vegas: Vegas,
  dctcp: Dctcp,
  bbr3: Bbr3,
  westwood: Westwood,
  hybla: Hybla,
  veno: Veno,
  scalable: Scalable,
  yeah: Yeah,
  highspeed: HighSpeed,
  htcp: Htcp,
} as const;

/** The names of the congestion controls that come with the stack. */
export type CongestionName = keyof typeof CONGESTION_CONTROLS;

/** Every {@link CongestionName}. */
export const CONGESTION_NAMES = Object.keys(CONGESTION_CONTROLS) as readonly CongestionName[];
