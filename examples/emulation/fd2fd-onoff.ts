// How fast TCP can cross a socket pair: it sends 50 MB, and times that on the wall clock.
import { formatDataRate, OnOffSource, Simulator, TcpSink } from "packetloom";
import { buildSocketPair } from "./support/socket-pair.js";

const simulator = new Simulator();
const [first, second, address] = buildSocketPair(simulator);
const sink = new TcpSink(second, { port: 8000 });
new OnOffSource(first, {
  address,
  port: 8000,
  protocol: "tcp",
  rate: "10Gbps",
  size: 14_480,
  offTime: 0,
  bytes: 50e6,
});

const start = performance.now();
simulator.run();
console.log(
  `received ${sink.receivedBytes} bytes at ${formatDataRate((8000 * sink.receivedBytes) / (performance.now() - start))}`,
);
