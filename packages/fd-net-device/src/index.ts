export type { CreatorOptions } from "./creator.js";
export { EmuFdNetDeviceHelper, type EmuOptions } from "./emu-helper.js";
export { type EncapsulationMode, FdNetDevice, type FdNetDeviceOptions } from "./fd-net-device.js";
export { FdNetDeviceHelper } from "./fd-net-device-helper.js";
export { HostNetDevice } from "./host-interface.js";
export { socketPair } from "./native.js";
export { PlanetLabFdNetDeviceHelper, type PlanetLabOptions } from "./planetlab-helper.js";
export { TapFdNetDeviceHelper, type TapOptions } from "./tap-helper.js";
