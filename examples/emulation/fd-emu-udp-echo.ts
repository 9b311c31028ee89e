// A simulated echo client talks to a real echo server through a raw socket.
import { UdpEchoClient } from "packetloom";
import { buildEmuNode } from "./support/emu-node.js";

const SERVER = `
const socket = require("node:dgram").createSocket("udp4");
socket.on("message", (bytes, from) => socket.send(bytes, from.port, from.address)).bind(7, () => console.log("ready"));`;

const [node, host] = await buildEmuNode();
const server = await host.start([process.execPath, "-e", SERVER]);
const client = new UdpEchoClient(node, {
  address: "10.200.1.2",
  port: 7,
  payload: Buffer.from("hello"),
  interval: "100ms",
  count: 3,
});
client.rx.connect(({ payload }, from) =>
  console.log(`${new TextDecoder().decode(payload)} came back from ${from.address}`),
);
await node.simulator.runAsync({ until: "1s", realtime: true });
server.kill();
