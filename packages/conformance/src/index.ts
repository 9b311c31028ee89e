export { checkCongestionControl } from "./congestion-control.js";
export { checkErrorModel } from "./error-model.js";
export { checkNetDevice } from "./net-device.js";
export { checkQueueDisc } from "./queue-disc.js";
export { ConformanceError } from "./rules.js";
export type { MakeLink } from "./traffic.js";
