// A simulated node pings a Linux host through a raw socket.
import { buildEmuNode } from "./support/emu-node.js";
import { pingAndPrint } from "./support/pinging.js";

const [node] = await buildEmuNode();
pingAndPrint(node, "10.200.1.2");
await node.simulator.runAsync({ until: "1s", realtime: true });
