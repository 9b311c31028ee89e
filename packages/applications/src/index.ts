export { ConstantRateSource, type ConstantRateSourceOptions } from "./constant-rate-source.js";
export { OnOffSource, type OnOffSourceOptions } from "./on-off-source.js";
export { type ListenerOptions, PacketSink } from "./packet-sink.js";
export type { SenderOptions } from "./sender-options.js";
export { UdpEchoClient, UdpEchoServer } from "./udp-echo.js";
