export { AsyncApplication, type AsyncContext } from "./async/async-application.js";
export { AsyncListener } from "./async/async-listener.js";
export { AsyncSocket } from "./async/async-socket.js";
export { StoppedError } from "./async/waiters.js";
export { BulkSource, type BulkSourceOptions } from "./bulk-source.js";
export {
  ConstantRateSource,
  type ConstantRateSourceOptions,
  type PacedSourceOptions,
} from "./constant-rate-source.js";
export { APPLICATION_DEFAULTS } from "./defaults.js";
export { OnOffSource, type OnOffSourceOptions } from "./on-off-source.js";
export { type ListenerOptions, PacketSink, type PacketSinkOptions } from "./packet-sink.js";
export { Ping, type PingOptions, type PingStats } from "./ping.js";
export type { SenderOptions } from "./sender-options.js";
export { TcpSink, type TcpSinkOptions } from "./tcp-sink.js";
export { TransferSeries, type TransferSeriesOptions } from "./transfer-series.js";
export { UdpEchoClient, UdpEchoServer } from "./udp-echo.js";
export type { TransferFileOptions } from "./workload/files/transfer-file.js";
export { idleTransferTime } from "./workload/idle/idle-transfer.js";
export { IncastWorkload, type IncastWorkloadOptions } from "./workload/incast-workload.js";
export { PoissonWorkload, type PoissonWorkloadOptions } from "./workload/poisson-workload.js";
export { ReplayWorkload, type ReplayWorkloadOptions } from "./workload/replay-workload.js";
export { SizeDistribution } from "./workload/size-distribution.js";
export { meanTransferSize } from "./workload/sizes.js";
export type { TransferLog } from "./workload/transfer-log.js";
export {
  type PlannedTransfer,
  Workload,
  type WorkloadOptions,
  type WorkloadStats,
} from "./workload/workload.js";
