// The same as "fifth", into files: the window in sixth.cwnd, a capture of each device, and an ASCII trace.
// Give the folder for them; by default it is sixth-output.
import { join } from "node:path";
import { Simulator, toSeconds } from "packetloom";
import { AsciiTraceHelper, PcapHelper, writeFileWhole } from "packetloom/node";
import { buildLossyTcpLink } from "./support/lossy-tcp-link.js";

const [folder = "sixth-output"] = process.argv.slice(2);
const simulator = new Simulator();
const { socket, devices } = buildLossyTcpLink(simulator);

const traces = [new PcapHelper(folder), new AsciiTraceHelper(join(folder, "sixth.tr"))];
for (const trace of traces) trace.enable(devices);
const lines: string[] = [];
socket.cwndChange.connect((bytes, previous) =>
  lines.push(`${toSeconds(simulator.now)}\t${previous}\t${bytes}\n`),
);

simulator.run({ until: "20s" });
for (const trace of traces) trace.close();
writeFileWhole(join(folder, "sixth.cwnd"), lines.join(""));
