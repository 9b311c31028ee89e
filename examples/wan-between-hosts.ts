// A simulated WAN between two unmodified programs, here iperf3, and the flow statistics afterwards.
import { fileURLToPath } from "node:url";
import { resultToTable } from "packetloom";
import { loadScenario, openSimulation } from "packetloom/node";
import { isolate, LinuxHost } from "./linux-hosts.js";

isolate();
const { scenario } = loadScenario(fileURLToPath(new URL("wan-between-hosts.yaml", import.meta.url)));
const simulation = await openSimulation(scenario);

async function hostOn(number: number): Promise<LinuxHost> {
  const host = await LinuxHost.create();
  await host.adopt(`tap${number}`, `10.200.${number}.2/24`);
  await host.run(`ip route add 10.200.0.0/16 via 10.200.${number}.1`);
  return host;
}

const [west, east] = [await hostOn(1), await hostOn(2)];
const running = simulation.runAsync();
await east.start("iperf3 --server --one-off --forceflush");
console.log(await west.run("iperf3 --client 10.200.2.2 --time 2 --interval 0"));
simulation.simulator.stop("200ms");
console.log(resultToTable({ ...(await running), partial: false }));
simulation.close();
