// A Linux host on a simulated LAN, as with ns-3's TapBridge: a ghost node bridges its TAP onto the bus.
//
//   Linux ── TAP ── ghost ═══╦═══════════╦═══  10.200.1.0/24
//   .100                   first .1   second .2
import {
  BridgeNetDevice,
  CsmaHelper,
  createNodes,
  InternetStackHelper,
  Ipv4AddressHelper,
  Simulator,
} from "packetloom";
import { TapFdNetDeviceHelper } from "packetloom/node";
import { isolate, LinuxHost } from "./support/linux-hosts.js";

isolate();
const simulator = new Simulator();
const [ghost, first, second] = createNodes(simulator, ["ghost", "first", "second"]);
const [port, ...cards] = new CsmaHelper({ rate: "100Mbps", delay: "1ms" }).install([ghost, first, second]);
const tap = new TapFdNetDeviceHelper().install(ghost);
new BridgeNetDevice(ghost, { ports: [port, tap] });
new InternetStackHelper().install([first, second]);
const addresses = new Ipv4AddressHelper("10.200.1.0/24").assign(cards);

const linux = await LinuxHost.create();
await linux.adopt(tap.interfaceName, "10.200.1.100/24");
const running = simulator.runAsync({ until: "30s", realtime: true });
for (const address of addresses) console.log(await linux.run(`ping -c 3 -i 0.2 ${address}`));
console.log(await linux.run("ip -4 neighbour"));
simulator.stop();
await running;
