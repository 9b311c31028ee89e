// Two nodes ping through a Unix socket pair, as fast as possible, and so in no simulated time.
import { Simulator } from "packetloom";
import { pingAndPrint } from "./support/pinging.js";
import { buildSocketPair } from "./support/socket-pair.js";

const simulator = new Simulator();
const [first, , address] = buildSocketPair(simulator);
pingAndPrint(first, address);
simulator.run({ until: "1s" });
