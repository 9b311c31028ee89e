export { BridgeNetDevice, type BridgeNetDeviceOptions } from "./bridge/bridge-net-device.js";
export { CsmaChannel, type CsmaChannelOptions } from "./csma/csma-channel.js";
export { CsmaHelper, type CsmaOptions } from "./csma/csma-helper.js";
export { type BackoffOptions, CsmaNetDevice, type CsmaNetDeviceOptions } from "./csma/csma-net-device.js";
export { NETWORK_DEFAULTS } from "./defaults.js";
export { Channel } from "./device/channel.js";
export { DelayChannel, type DelayChannelOptions } from "./device/delay-channel.js";
export { DelayLine, type FrameReceiver } from "./device/delay-line.js";
export type { FrameTrace } from "./device/device-traces.js";
export { EtherType } from "./device/ether-type.js";
export type { HostCounts } from "./device/host-counts.js";
export { MacAddress } from "./device/mac-address.js";
export { NetDevice, type NetDeviceOptions, type ProtocolHandler } from "./device/net-device.js";
export { QueuedNetDevice, type QueuedNetDeviceOptions } from "./device/queued-net-device.js";
export { RadioActivity, type RadioEvent } from "./device/radio-activity.js";
export { Topology } from "./device/topology.js";
export { BinaryErrorModel } from "./error-model/binary-error-model.js";
export { BitFlipErrorModel, type BitFlipErrorModelOptions } from "./error-model/bit-flip-error-model.js";
export { BurstErrorModel, type BurstErrorModelOptions } from "./error-model/burst-error-model.js";
export { CompositeErrorModel } from "./error-model/composite-error-model.js";
export { ErrorModel } from "./error-model/error-model.js";
export {
  GilbertElliottErrorModel,
  type GilbertElliottErrorModelOptions,
} from "./error-model/gilbert-elliott-error-model.js";
export {
  ListErrorModel,
  type ListErrorModelOptions,
  ReceiveListErrorModel,
} from "./error-model/list-error-models.js";
export { OutageErrorModel, type OutageErrorModelOptions } from "./error-model/outage-error-model.js";
export {
  type ErrorUnit,
  RateErrorModel,
  type RateErrorModelOptions,
} from "./error-model/rate-error-model.js";
export { Application, type ApplicationOptions } from "./node/application.js";
export { NodeLocation, type TrackPoint } from "./node/location.js";
export { type AggregateType, createNodes, Node, type NodeWatcher } from "./node/node.js";
export type { DropReason } from "./packet/drop-reason.js";
export type { Header, HeaderType, WireContext } from "./packet/header.js";
export { Packet, type Payload } from "./packet/packet.js";
export { ROUTING_MESSAGE, TagKey } from "./packet/tag.js";
export { PointToPointChannel } from "./point-to-point/point-to-point-channel.js";
export { PointToPointHelper, type PointToPointOptions } from "./point-to-point/point-to-point-helper.js";
export {
  PointToPointNetDevice,
  type PointToPointNetDeviceOptions,
} from "./point-to-point/point-to-point-net-device.js";
export { DropTailQueue } from "./queue/drop-tail-queue.js";
export { Queue } from "./queue/queue.js";
export type { CoDelOptions } from "./queue-disc/codel-queue.js";
export { CoDelQueueDisc } from "./queue-disc/codel-queue-disc.js";
export { FifoQueueDisc } from "./queue-disc/fifo-queue-disc.js";
export { type FqCoDelOptions, FqCoDelQueueDisc } from "./queue-disc/fq-codel-queue-disc.js";
export { type PieOptions, PieQueueDisc } from "./queue-disc/pie-queue-disc.js";
export { QueueDisc, type QueueDiscOptions, type QueueItem } from "./queue-disc/queue-disc.js";
export { type RedOptions, RedQueueDisc } from "./queue-disc/red-queue-disc.js";
export { type BuiltShape, buildShape } from "./shape/build-shape.js";
export {
  dumbbellShape,
  fatTreeShape,
  gridShape,
  leafSpineShape,
  type Shape,
  type ShapeLink,
  starShape,
  treeShape,
} from "./shape/shapes.js";
export { SimpleChannel } from "./simple/simple-channel.js";
export { SimpleNetDevice, type SimpleNetDeviceOptions } from "./simple/simple-net-device.js";
export { type SimpleLinkOptions, SimpleNetDeviceHelper } from "./simple/simple-net-device-helper.js";
export { traceAscii } from "./trace/ascii.js";
export { capturePcap, type PcapOptions } from "./trace/pcap.js";
export type { LinkChange, LinkConditions } from "./variable/conditions.js";
export { DeliveryTrace } from "./variable/delivery-trace.js";
export {
  type LinkDirection,
  VariableLinkHelper,
  type VariableLinkOptions,
} from "./variable/variable-link-helper.js";
export { VariableNetDevice, type VariableNetDeviceOptions } from "./variable/variable-net-device.js";
export { VirtualNetDevice, type VirtualNetDeviceOptions } from "./virtual/virtual-net-device.js";
export { readUint, writeUint } from "./wire/bytes.js";
export { writeCheckSequence } from "./wire/check-sequence.js";
export {
  type Encapsulation,
  type EthernetFormat,
  EthernetHeader,
  ethernetMtu,
  type FrameAddresses,
} from "./wire/ethernet.js";
export { PppHeader } from "./wire/ppp.js";
