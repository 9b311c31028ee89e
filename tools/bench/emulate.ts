// Measures an emulated link between two Linux hosts, and prints JSON: emulate.ts RATE DELAY COMMAND...
// In COMMAND, {} stands for a real-time scenario with two TAP devices.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { here, isolate, LinuxHost } from "../../examples/emulation/support/linux-hosts.js";

const SERVER = "10.200.2.2";
const WARM_UP_PINGS = 10;

isolate();
const [rate, delay, program = "", ...args] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "packetloom-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const scenario = join(folder, "scenario.json");
const links = [{ between: ["n1", "n2"], rate, delay, queue: "1000p" }];
const hosts = [1, 2].map((n) => ({
  node: `n${n}`,
  via: "tap",
  device: `tap${n}`,
  address: `10.200.${n}.1/24`,
}));
writeFileSync(scenario, JSON.stringify({ stop: "40s", realtime: true, nodes: ["n1", "n2"], links, hosts }));
spawn(
  program,
  args.map((word) => word.replace("{}", scenario)),
  { stdio: "ignore" },
);

for (let tries = 0; !here("ip link").includes("tap2"); tries++) {
  if (tries === 200) throw new Error("the TAP devices did not appear");
  await sleep(100);
}
await sleep(500);
const left = await LinuxHost.onTap("tap1", 1);
const right = await LinuxHost.onTap("tap2", 2);

const replies = await left.run(`ping -c ${100 + WARM_UP_PINGS} -i 0.03 ${SERVER}`);
const times = Array.from(replies.matchAll(/time=([\d.]+)/g), ([, time]) => Number(time))
  .slice(WARM_UP_PINGS)
  .sort((a, b) => a - b);
await right.start("iperf3 --server --one-off --forceflush");
const report = JSON.parse(await left.run(`iperf3 -c ${SERVER} -t 5 -C cubic -J`));
console.log(
  JSON.stringify({
    answered: times.length,
    rtt: times[times.length >> 1],
    megabits: report.end.sum_received.bits_per_second / 1e6,
  }),
);
process.exit(0);
