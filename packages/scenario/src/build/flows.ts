import {
  ConstantRateSource,
  OnOffSource,
  PacketSink,
  UdpEchoClient,
  UdpEchoServer,
} from "@packetloom/applications";
import {
  ExponentialRandomVariable,
  LogNormalRandomVariable,
  NormalRandomVariable,
  ParetoRandomVariable,
  parseDataRate,
  parseTime,
  type RandomVariable,
  type Time,
  toSeconds,
  UniformRandomVariable,
  WeibullRandomVariable,
} from "@packetloom/core";
import type { IpAddress } from "@packetloom/internet";
import type { Application, Node } from "@packetloom/network";
import type { FlowSpec, PeriodSpec } from "../scenario.js";

function inSeconds(time: string): number {
  return toSeconds(parseTime(time));
}

function makePeriod(period: PeriodSpec): Time | RandomVariable {
  if (typeof period === "string") return parseTime(period);
  const bound = "bound" in period && period.bound ? inSeconds(period.bound) : undefined;
  switch (period.distribution) {
    case "uniform":
      return new UniformRandomVariable({ min: inSeconds(period.min), max: inSeconds(period.max) });
    case "exponential":
      return new ExponentialRandomVariable({ mean: inSeconds(period.mean), bound });
    case "normal":
      return new NormalRandomVariable({
        mean: inSeconds(period.mean),
        variance: inSeconds(period.deviation) ** 2,
      });
    case "log-normal":
      return new LogNormalRandomVariable({ mu: Math.log(inSeconds(period.median)), sigma: period.sigma });
    case "pareto":
      return new ParetoRandomVariable({ scale: inSeconds(period.scale), shape: period.shape, bound });
    case "weibull":
      return new WeibullRandomVariable({ scale: inSeconds(period.scale), shape: period.shape, bound });
  }
}

/** Installs what listens for a flow. */
export function buildReceiver({ type, port }: FlowSpec, node: Node): Application {
  return type === "echo" ? new UdpEchoServer(node, { port }) : new PacketSink(node, { port });
}

/** Installs what sends a flow. Its random streams are named after `name`. */
export function buildSender(flow: FlowSpec, node: Node, address: IpAddress, name: string): Application {
  const times = {
    start: parseTime(flow.start),
    stop: flow.stop === undefined ? undefined : parseTime(flow.stop),
  };
  const common = { ...times, name, address, port: flow.port, ttl: flow.ttl, dscp: flow.dscp };
  if (flow.type === "on-off") {
    const periods = { onTime: makePeriod(flow.onTime), offTime: makePeriod(flow.offTime) };
    return new OnOffSource(node, {
      ...common,
      ...periods,
      rate: parseDataRate(flow.rate),
      size: flow.size,
      bytes: flow.bytes,
    });
  }
  const options = { ...common, size: flow.size, interval: parseTime(flow.interval), count: flow.count };
  return flow.type === "echo" ? new UdpEchoClient(node, options) : new ConstantRateSource(node, options);
}
