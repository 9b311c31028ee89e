export { findNodeByAddress } from "./address/address-book.js";
export { Ipv4AddressHelper, Ipv6AddressHelper } from "./address/address-helper.js";
export { type Endpoint, IpAddress, type IpAddressLike } from "./address/ip-address.js";
export { IpPrefix, type IpPrefixLike } from "./address/ip-prefix.js";
export { Ipv4Address } from "./address/ipv4-address.js";
export { Ipv6Address } from "./address/ipv6-address.js";
export { toIpAddress } from "./address/parse-address.js";
export type { IcmpError, IcmpErrorKind } from "./icmp/icmp-error.js";
export { PingSocket, type PingSocketOptions } from "./icmp/ping-socket.js";
export { InternetStackHelper, type InternetStackOptions } from "./internet-stack-helper.js";
export { IpInterface } from "./ip/ip-interface.js";
export { type IpHandler, IpLayer, type IpOptions, type IpSendOptions, type IpTrace } from "./ip/ip-layer.js";
export { checkPort, type SocketOptions } from "./ip/socket-options.js";
export { Ipv4 } from "./ipv4/ipv4.js";
export { Ipv6 } from "./ipv6/ipv6.js";
export type { NeighbourOptions } from "./neighbour/neighbour-cache.js";
export { GlobalRouting } from "./routing/global-routing.js";
export { type Route, RoutingProtocol, type UnroutedPacket } from "./routing/routing-protocol.js";
export { type StaticRouteOptions, StaticRouting } from "./routing/static-routing.js";
export { Bbr, type BbrMode, type BbrOptions } from "./tcp/congestion/bbr.js";
export { Bbr3, type Bbr3Mode } from "./tcp/congestion/bbr3.js";
export {
  type AckSample,
  CongestionControl,
  type CongestionPhase,
  type CongestionSignal,
  type CongestionState,
} from "./tcp/congestion/congestion-control.js";
export { Cubic, type CubicOptions } from "./tcp/congestion/cubic.js";
export { Dctcp } from "./tcp/congestion/dctcp.js";
export { HighSpeed } from "./tcp/congestion/high-speed.js";
export { Htcp, type HtcpOptions } from "./tcp/congestion/htcp.js";
export { Hybla, type HyblaOptions } from "./tcp/congestion/hybla.js";
export { CONGESTION_NAMES, type CongestionName } from "./tcp/congestion/names.js";
export { NewReno } from "./tcp/congestion/new-reno.js";
export { Scalable, type ScalableOptions } from "./tcp/congestion/scalable.js";
export { Vegas, type VegasOptions } from "./tcp/congestion/vegas.js";
export { Veno, type VenoOptions } from "./tcp/congestion/veno.js";
export { Westwood, type WestwoodOptions } from "./tcp/congestion/westwood.js";
export { Yeah, type YeahOptions } from "./tcp/congestion/yeah.js";
export { congestionWindowOf, tcpStatsOf } from "./tcp/connection-lookup.js";
export type { TcpOptions } from "./tcp/options.js";
export { TCP_DEFAULTS, TCP_PROFILES } from "./tcp/profiles.js";
export { TcpError, type TcpState } from "./tcp/state.js";
export type { TcpOutcome, TcpStats } from "./tcp/stats.js";
export { TcpListener, type TcpListenerOptions } from "./tcp/tcp-listener.js";
export { TcpSocket, type TcpSocketOptions } from "./tcp/tcp-socket.js";
export type { DatagramHandler } from "./udp/udp.js";
export { MAX_UDP_PAYLOAD, UdpSocket, type UdpSocketOptions } from "./udp/udp-socket.js";
export { UdpTunnel, type UdpTunnelOptions } from "./udp/udp-tunnel.js";
export { type ArpFields, ArpHeader } from "./wire/arp.js";
export { IcmpHeader } from "./wire/icmp.js";
export { Ecn, IpHeader, type IpHeaderFields, IpProtocol, type Ports } from "./wire/ip-header.js";
export { Ipv4Header } from "./wire/ipv4.js";
export { Ipv6Header } from "./wire/ipv6.js";
export { type SynOptions, TcpFlag, TcpHeader, type TcpHeaderFields } from "./wire/tcp.js";
export { UdpHeader } from "./wire/udp.js";
