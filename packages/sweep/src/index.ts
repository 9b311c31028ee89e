export { describeFailure } from "./page.js";
export { sweep } from "./sweep.js";
export {
  type ParameterValue,
  type RunOutput,
  SweepError,
  type SweepFailure,
  type SweepMean,
  type SweepOptions,
  type SweepParameters,
  type SweepProgram,
  type SweepProgress,
  type SweepResult,
  type SweepRun,
} from "./types.js";
