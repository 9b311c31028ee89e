export { Channel } from "./device/channel.js";
export { DelayChannel, type DelayChannelOptions } from "./device/delay-channel.js";
export { DelayLine, type FrameReceiver } from "./device/delay-line.js";
export type { FrameTrace } from "./device/device-traces.js";
export { EtherType } from "./device/ether-type.js";
export { MacAddress } from "./device/mac-address.js";
export { NetDevice, type NetDeviceOptions, type ProtocolHandler } from "./device/net-device.js";
export { QueuedNetDevice, type QueuedNetDeviceOptions } from "./device/queued-net-device.js";
export { BinaryErrorModel } from "./error-model/binary-error-model.js";
export { BurstErrorModel, type BurstErrorModelOptions } from "./error-model/burst-error-model.js";
export { CompositeErrorModel } from "./error-model/composite-error-model.js";
export { ErrorModel } from "./error-model/error-model.js";
export {
  ListErrorModel,
  type ListErrorModelOptions,
  ReceiveListErrorModel,
} from "./error-model/list-error-models.js";
export {
  type ErrorUnit,
  RateErrorModel,
  type RateErrorModelOptions,
} from "./error-model/rate-error-model.js";
export { Application, type ApplicationOptions } from "./node/application.js";
export { type AggregateType, createNodes, Node } from "./node/node.js";
export type { DropReason } from "./packet/drop-reason.js";
export type { Header, HeaderType } from "./packet/header.js";
export { Packet, type Payload } from "./packet/packet.js";
export { TagKey } from "./packet/tag.js";
export { PointToPointChannel } from "./point-to-point/point-to-point-channel.js";
export { PointToPointHelper, type PointToPointOptions } from "./point-to-point/point-to-point-helper.js";
export {
  PointToPointNetDevice,
  type PointToPointNetDeviceOptions,
} from "./point-to-point/point-to-point-net-device.js";
export { DropTailQueue } from "./queue/drop-tail-queue.js";
export { Queue } from "./queue/queue.js";
export { SimpleChannel } from "./simple/simple-channel.js";
export { SimpleNetDevice, type SimpleNetDeviceOptions } from "./simple/simple-net-device.js";
export { type SimpleLinkOptions, SimpleNetDeviceHelper } from "./simple/simple-net-device-helper.js";
export { PppHeader } from "./wire/ppp.js";
