export { Aodv, type AodvOptions } from "./aodv/aodv.js";
export { MANET_DEFAULTS } from "./defaults.js";
export { Dsdv, type DsdvOptions } from "./dsdv/dsdv.js";
export { installRouting } from "./install.js";
export type { RouteEntry } from "./manet-routing.js";
export { Olsr, type OlsrOptions } from "./olsr/olsr.js";
