import {
  ConstantRateSource,
  OnOffSource,
  PacketSink,
  UdpEchoClient,
  UdpEchoServer,
} from "@packetloom/applications";
import { ExponentialRandomVariable, Simulator } from "@packetloom/core";
import { InternetStackHelper, Ipv4AddressHelper } from "@packetloom/internet";
import { createNodes, PointToPointHelper } from "@packetloom/network";
import { expect, test } from "vitest";

function pair() {
  const simulator = new Simulator();
  const [client, server] = createNodes(simulator, ["client", "server"]);
  new InternetStackHelper().install([client, server]);
  const addresses = new Ipv4AddressHelper();
  const link = () =>
    addresses.assign(new PointToPointHelper({ rate: "8Mbps", delay: "1ms" }).install(client, server));
  return { simulator, client, server, link, to: { address: link()[1], port: 9 } };
}

/** The times in milliseconds at which a source sends. */
function sendTimes(Source, options) {
  const { simulator, client, to } = pair();
  const times = [];
  new Source(client, { ...to, ...options }).tx.connect(() => times.push(simulator.now / 1e6));
  simulator.run();
  return times;
}

test("a constant-rate source sends from its start until before its stop, or its count", () => {
  const options = { size: 100, interval: "10ms", start: "5ms" };
  expect(sendTimes(ConstantRateSource, { ...options, stop: "35ms" })).toEqual([5, 15, 25]);
  expect(sendTimes(ConstantRateSource, { ...options, count: 2 })).toEqual([5, 15]);
  expect(sendTimes(ConstantRateSource, { ...options, stop: "5ms" })).toEqual([]);
});

test("an on/off source begins off, and carries a part-filled packet over", () => {
  // 100 bytes take 10 ms. It is on from 100 to 125 ms, and from 225 to 250 ms.
  const options = { rate: "80kbps", size: 100, onTime: "25ms", offTime: "100ms", stop: "249ms" };
  expect(sendTimes(OnOffSource, options)).toEqual([110, 120, 230, 240]);
  expect(sendTimes(OnOffSource, { ...options, offTime: 0, stop: "61ms" })).toEqual([10, 20, 30, 40, 50, 60]);
});

test("an on/off source with random periods averages its duty cycle", () => {
  const [onTime, offTime] = [0.01, 0.03].map((mean) => new ExponentialRandomVariable({ mean }));
  const count = sendTimes(OnOffSource, { rate: "80kbps", size: 100, onTime, offTime, stop: "400s" }).length;
  expect(Math.abs(count / 10_000 - 1)).toBeLessThan(0.05);
});

test("a sink counts payload, and an on/off source ends at its byte limit", () => {
  const { simulator, client, server, to } = pair();
  const sink = new PacketSink(server, { port: 9 });
  new OnOffSource(client, { ...to, rate: "1Mbps", size: 100, bytes: 250 });
  expect(simulator.run()).toBe("idle");
  expect([sink.receivedPackets, sink.receivedBytes]).toEqual([3, 250]);
});

test("an echo comes back with its bytes after one round trip", () => {
  const { simulator, client, server, to } = pair();
  const payload = new Uint8Array(70).fill(7);
  new UdpEchoServer(server, { port: 9 });
  const echoes = [];
  new UdpEchoClient(client, { ...to, payload, interval: "1s", count: 1 }).rx.connect((packet) =>
    echoes.push([simulator.now, packet.payload]),
  );
  simulator.run();
  expect(echoes).toEqual([[2_200_000, payload]]);
});

test("an echo server answers from the address that was asked", () => {
  const { simulator, client, server, link } = pair();
  const [, address] = link();
  new UdpEchoServer(server, { port: 9 });
  const echo = new UdpEchoClient(client, {
    address,
    port: 9,
    localAddress: "10.0.1.1",
    size: 1,
    interval: "1s",
    count: 2,
  });
  simulator.run();
  expect(echo.receivedPackets).toBe(2);
});

test("bad options are refused at once, and install nothing", () => {
  const { client, to } = pair();
  expect(() => new ConstantRateSource(client, { ...to, size: 1, interval: "0s" })).toThrow(
    "interval must be above zero",
  );
  expect(() => new ConstantRateSource(client, { ...to, interval: "1s" })).toThrow("size must be");
  expect(() => new OnOffSource(client, { ...to, rate: "1Mbps", start: "2s", stop: "1s" })).toThrow(
    "stop is before start",
  );
  expect(() => new PacketSink(client, { port: 70000 })).toThrow("port must be");
  expect(client.applications).toEqual([]);
});
