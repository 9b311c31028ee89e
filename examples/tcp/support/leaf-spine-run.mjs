// One run of slowdown-by-size.ts. It is a program, since the switches' queues must change with the congestion control.
import { fileURLToPath } from "node:url";
import { resolveScenario, Simulation } from "packetloom";
import { filesIn } from "packetloom/node";

// Each port holds 250 packets. For DCTCP it also marks those that find 20 waiting.
const QUEUES = {
  cubic: { queue: "250p" },
  dctcp: {
    queue: "1p",
    qdisc: { type: "red", limit: "249p", minThreshold: 20, maxThreshold: 20, weight: 1 },
  },
};

export default function run({ parameters: { congestion }, run }) {
  const scenario = {
    run,
    stop: "10s",
    ecmp: true,
    topology: {
      type: "leaf-spine",
      leaves: 3,
      spines: 2,
      hosts: 4,
      link: { rate: "2Gbps", delay: "10us", ...QUEUES[congestion] },
      accessLink: { rate: "1Gbps", delay: "10us", ...QUEUES[congestion] },
    },
    // The default timers suit round trips that are a thousand times longer.
    tcp: { minRto: "10ms", synTimeout: "10ms", delayedAck: "1ms" },
    flows: [
      {
        type: "workload",
        among: "h*",
        load: 0.6,
        sizes: "made-up-sizes.txt",
        count: 1200,
        congestion,
        sizeClasses: ["3kB", "10kB", "30kB", "100kB", "300kB"],
        monitored: false,
      },
    ],
  };
  return new Simulation(
    resolveScenario(scenario, [], filesIn(fileURLToPath(new URL(".", import.meta.url)))),
  ).run();
}
