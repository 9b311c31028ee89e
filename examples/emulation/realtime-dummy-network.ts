// Two nodes ping through a Unix socket pair in real time, so the replies show what the kernel takes.
import { Simulator } from "packetloom";
import { pingAndPrint } from "./support/pinging.js";
import { buildSocketPair } from "./support/socket-pair.js";

const simulator = new Simulator();
const [first, , address] = buildSocketPair(simulator);
pingAndPrint(first, address);
await simulator.runAsync({ until: "1s", realtime: true });
