export { WIFI_DEFAULTS } from "./defaults.js";
export { WifiChannel, type WifiChannelOptions } from "./medium/wifi-channel.js";
export { ErrorRateModel } from "./phy/error-rate-model.js";
export type { WifiFormat, WifiRate } from "./phy/rate.js";
export { WIFI_STANDARDS, type WifiStandard } from "./phy/standard.js";
export { UnionBoundErrorRateModel } from "./phy/union-bound.js";
export {
  MatrixPropagation,
  type PairLoss,
  type RangeOptions,
  RangePropagation,
} from "./propagation/ideal-models.js";
export { NakagamiFading, type NakagamiOptions } from "./propagation/nakagami.js";
export {
  type FriisOptions,
  FriisPropagation,
  type LogDistanceOptions,
  LogDistancePropagation,
  type TwoRayOptions,
  TwoRayPropagation,
} from "./propagation/path-loss.js";
export { PropagationModel } from "./propagation/propagation-model.js";
export { AarfRateControl, ArfRateControl } from "./rate-control/arf.js";
export { IdealRateControl } from "./rate-control/ideal.js";
export { MinstrelRateControl } from "./rate-control/minstrel.js";
export { RATE_CONTROL_NAMES, type RateControlName } from "./rate-control/names.js";
export { RateControl, type RateControlContext, type RateOutcome } from "./rate-control/rate-control.js";
export { type WifiNetDeviceOptions, WifiOptionError, type WifiRole, wifiRatesOf } from "./settings.js";
export { WifiHelper, type WifiInstallOptions, type WifiOptions } from "./wifi-helper.js";
export { WifiNetDevice } from "./wifi-net-device.js";
