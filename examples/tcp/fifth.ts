// Prints each change of a congestion window, and each drop, as ns-3's tutorial program "fifth" does.
import { Simulator, toSeconds } from "packetloom";
import { buildLossyTcpLink } from "./support/lossy-tcp-link.js";

const simulator = new Simulator();
const { socket, sink, devices } = buildLossyTcpLink(simulator);
socket.cwndChange.connect((bytes) => console.log(`${toSeconds(simulator.now)}\t${bytes}`));
devices[1].phyRxDrop.connect(() => console.log(`RxDrop at ${toSeconds(simulator.now)}`));
simulator.run({ until: "20s" });
console.log(`received ${sink.receivedBytes} bytes`);
