export { type OptionKind, OptionSet } from "./option-set.js";
export { checkInteger, checkNumber, checkPositive } from "./options.js";
export {
  ConstantRandomVariable,
  ExponentialRandomVariable,
  LogNormalRandomVariable,
  NormalRandomVariable,
  ParetoRandomVariable,
  type ScaleAndShape,
  UniformRandomVariable,
  WeibullRandomVariable,
} from "./random/distributions.js";
export { type EmpiricalOptions, EmpiricalRandomVariable } from "./random/empirical.js";
export type { RandomSettings, StreamId } from "./random/open-stream.js";
export type { RandomStream } from "./random/random-stream.js";
export { RandomVariable } from "./random/random-variable.js";
export { StreamSet } from "./random/stream-set.js";
export type { EventSource, WallClock } from "./realtime/event-source.js";
export { LagError, type LagStats, type RealtimeOptions } from "./realtime/lag.js";
export { Ring } from "./ring.js";
export type { Wakeable } from "./scheduler/scheduler.js";
export { type ScheduledEvent, Timer } from "./scheduler/timer.js";
export {
  type AsyncRunOptions,
  type RunOptions,
  type RunOutcome,
  type RunProgress,
  Simulator,
  type SimulatorOptions,
} from "./simulator.js";
export { encodingOf } from "./text-encoding.js";
export { type TraceListener, TraceSource } from "./trace-source.js";
export { parseByteCount, parseProbability } from "./units/amounts.js";
export {
  bitsPerSecond,
  type DataRate,
  type DataRateLike,
  formatDataRate,
  parseDataRate,
  toDataRate,
  transmissionTime,
} from "./units/data-rate.js";
export { parseQueueSize, type QueueSize, type QueueSizeText } from "./units/queue-size.js";
export {
  formatTime,
  MAX_TIME,
  microseconds,
  milliseconds,
  nanoseconds,
  parseTime,
  seconds,
  type Time,
  type TimeLike,
  toSeconds,
  toTime,
} from "./units/time.js";
export { type Warning, WarningLog, type WarningSink } from "./warnings.js";
