// A simulated node pings the kernel through a TAP device. Add --pi for frames with packet information.
import { InternetStackHelper, Ipv4, Node, Simulator } from "packetloom";
import { TapFdNetDeviceHelper } from "packetloom/node";
import { isolate } from "./support/linux-hosts.js";
import { pingAndPrint } from "./support/pinging.js";

isolate();
const simulator = new Simulator();
const node = new Node(simulator, "simulated");
new InternetStackHelper().install(node);
const helper = new TapFdNetDeviceHelper({
  deviceName: "tap0",
  tapIpv4: "10.200.1.2/24",
  modePi: process.argv.includes("--pi"),
});
node.get(Ipv4).addInterface(helper.install(node), "10.200.1.1/24");
pingAndPrint(node, "10.200.1.2");
await simulator.runAsync({ until: "1s", realtime: true });
