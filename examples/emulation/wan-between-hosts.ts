// A simulated WAN between two unmodified programs, here iperf3, and the flow statistics afterwards.
import { fileURLToPath } from "node:url";
import { resultToTable } from "packetloom";
import { loadScenario, openSimulation } from "packetloom/node";
import { isolate, LinuxHost } from "./support/linux-hosts.js";

isolate();
const { scenario } = loadScenario(fileURLToPath(new URL("wan-between-hosts.yaml", import.meta.url)));
const simulation = await openSimulation(scenario);

const [west, east] = [await LinuxHost.onTap("tap1", 1), await LinuxHost.onTap("tap2", 2)];
const running = simulation.runAsync();
await east.start("iperf3 --server --one-off --forceflush");
console.log(await west.run("iperf3 --client 10.200.2.2 --time 2 --interval 0"));
simulation.simulator.stop("200ms");
console.log(resultToTable({ ...(await running), partial: false }));
simulation.close();
