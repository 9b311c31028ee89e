// How fast a simulated TCP can send to a real one through a raw socket.
import { formatDataRate, OnOffSource, type TcpSocket } from "packetloom";
import { buildEmuNode } from "./support/emu-node.js";

const SERVER = `require("node:net").createServer((socket) => socket.resume()).listen(8000, () => console.log("ready"));`;
const SECONDS = 2;

const [node, host] = await buildEmuNode();
const server = await host.start([process.execPath, "-e", SERVER]);
const source = new OnOffSource(node, {
  address: "10.200.1.2",
  port: 8000,
  protocol: "tcp",
  rate: "1Gbps",
  size: 57_920,
  offTime: 0,
});
await node.simulator.runAsync({ until: `${SECONDS}s`, realtime: true });
server.kill();
const bytes = (source.tcpSocket as TcpSocket).acknowledgedBytes;
console.log(`Linux acknowledged ${bytes} bytes: ${formatDataRate((8 * bytes) / SECONDS)}`);
