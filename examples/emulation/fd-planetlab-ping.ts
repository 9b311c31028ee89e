// A simulated node pings the kernel through a TAP device that vsys creates. PlanetLab's main testbed
// closed in 2020, so this starts a stand-in for vsys, which needs Python.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InternetStackHelper, Ipv4, Node, Simulator } from "packetloom";
import { PlanetLabFdNetDeviceHelper } from "packetloom/node";
import { isolate } from "./support/linux-hosts.js";
import { pingAndPrint } from "./support/pinging.js";

isolate();
const vsysFolder = mkdtempSync(join(tmpdir(), "vsys-"));
process.on("exit", () => rmSync(vsysFolder, { recursive: true }));
const standIn = fileURLToPath(new URL("support/vsys-stand-in.py", import.meta.url));
await once(
  spawn("python3", [standIn, vsysFolder, ...process.argv.slice(2)], { stdio: ["ignore", "pipe", "inherit"] })
    .stdout,
  "data",
);

const simulator = new Simulator();
const node = new Node(simulator, "simulated");
new InternetStackHelper().install(node);
const helper = new PlanetLabFdNetDeviceHelper({ tapIpv4: "10.200.1.2/24", vsysFolder });
node.get(Ipv4).addInterface(helper.install(node), "10.200.1.1/24");
pingAndPrint(node, "10.200.1.2");
await simulator.runAsync({ until: "1s", realtime: true });
