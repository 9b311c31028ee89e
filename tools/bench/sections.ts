import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type CompareMode, compareXml } from "../ns3/compare.js";
import { ns3Runner } from "../ns3/runner.js";
import { inScratchFolder } from "../ns3/side-by-side.js";
import { totalsIn } from "../ns3/wireless.js";
import { PACKETLOOM } from "../system-tools.js";
import { type Cost, measure, typical } from "./measure.js";
import { againstRelease } from "./release.js";
import { millionTransfers } from "./transfer-workloads.js";
import { alone, fail, show, Trial } from "./trial.js";
import { contention, movingAodv, radioField } from "./wireless-workloads.js";
import {
  churn,
  fatTree,
  millionNodes,
  mixed,
  tcp,
  tree,
  udp,
  type Workload,
  wideWindow,
  withLinuxProfile,
} from "./workloads.js";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** Says whether our XML and ns-3's agree, or fails. */
type Judge = (theirs: string, ours: string, scenario: object) => string;

function inMode(mode: CompareMode): Judge {
  return (theirs, ours) => {
    const [difference] = compareXml(theirs, ours, mode);
    return difference ? fail(difference) : `results agree (${mode})`;
  };
}

/** For random results: the bytes received may differ by this share. */
function within(tolerance: number): Judge {
  return (theirs, ours, scenario) => {
    const ratio = totalsIn(ours, scenario).bytes / totalsIn(theirs, scenario).bytes;
    const text = `${ratio.toFixed(3)} times ns-3's bytes received`;
    return Math.abs(ratio - 1) <= tolerance ? text : fail(text);
  };
}

function againstNs3(workload: Workload, judge: Judge): () => string {
  return () =>
    inScratchFolder((folder) => {
      const scenario = workload(1);
      const trial = new Trial(scenario, folder);
      // A machine's speed drifts, so our short runs stand on both sides of ns-3's long one.
      const before = trial.runOurs(2);
      const ns3 = trial.runNs3();
      const ours = typical([...before, ...trial.runOurs(2)]);
      const verdict = judge(readFileSync(trial.theirs, "utf8"), readFileSync(trial.ours, "utf8"), scenario);
      return `${show(ours)}; ns-3 ${show(ns3)}; ${(ns3.seconds / ours.seconds).toFixed(1)} times faster; ${verdict}`;
    });
}

function growth(workload: Workload, from: number): () => string {
  return () => {
    const [small, large] = [alone(workload, from, 3), alone(workload, 10 * from)];
    const ratios = `${(large.seconds / small.seconds).toFixed(1)} times the time, ${(large.megabytes / small.megabytes).toFixed(2)} times the memory`;
    return `scale ${from}: ${small.text}; scale ${10 * from}: ${large.text}; ${ratios}`;
  };
}

function emulation(rate: string, delay: string): () => string {
  const run = (...command: string[]): { answered: number; rtt: number; megabits: number } =>
    JSON.parse(
      execFileSync(process.execPath, [...process.execArgv, pathOf("emulate.ts"), rate, delay, ...command], {
        encoding: "utf8",
      }),
    );
  return () => {
    const [ours, ns3] = [run(process.execPath, PACKETLOOM, "run", "{}"), run(ns3Runner(), "{}", "/dev/null")];
    const describe = ({ megabits, rtt }: typeof ours): string =>
      `${megabits.toFixed(1)} Mbit/s, median RTT ${rtt} ms`;
    const pings =
      ours.answered === 100 ? "every ping answered" : fail(`${ours.answered} of 100 pings answered`);
    return `${describe(ours)}; ns-3 ${describe(ns3)}; ${(ours.megabits / ns3.megabits).toFixed(2)} times the throughput; ${pings}`;
  };
}

function startUp(): string {
  // It must lie where `packetloom` can be imported.
  const program = pathOf("../node_modules/readme-program.mjs");
  writeFileSync(program, /```ts\n(.*?)```/s.exec(readFileSync(pathOf("../../README.md"), "utf8"))?.[1] ?? "");
  return inScratchFolder((folder) => {
    const pairs = Array.from({ length: 15 }, () =>
      [[program], ["-e", "0"]].map((args) => measure([process.execPath, ...args], folder)),
    );
    rmSync(program);
    const [example, bare] = [0, 1].map((at) => typical(pairs.map((pair) => pair[at] as Cost))) as [
      Cost,
      Cost,
    ];
    return `${show(example)}; node -e 0 ${show(bare)}; ${(example.seconds / bare.seconds).toFixed(1)} times its time`;
  });
}

function sweepSpeed(): string {
  return inScratchFolder((folder) => {
    const scenario = join(folder, "scenario.json");
    writeFileSync(scenario, JSON.stringify(udp(1)));
    const seconds = ["1", "2", "2", "1"].map(
      (workers, at) =>
        measure(
          [
            process.execPath,
            PACKETLOOM,
            "sweep",
            scenario,
            "--runs",
            "4",
            "--workers",
            workers,
            "--out",
            join(folder, `out${at}`),
          ],
          folder,
        ).seconds,
    ) as [number, number, number, number];
    const [one, two] = [(seconds[0] + seconds[3]) / 2, (seconds[1] + seconds[2]) / 2];
    return `one worker ${one.toFixed(1)} s; two ${two.toFixed(1)} s; ${(one / two).toFixed(2)} times faster`;
  });
}

function reading(): string {
  const sizes = [0.03, 0.3].map((scale) =>
    inScratchFolder((folder) => {
      const trial = new Trial(churn(scale), folder);
      trial.runOurs(1);
      return `${(statSync(trial.ours).size / 1e6).toFixed(0)} MB of XML: ${show(measure([process.execPath, PACKETLOOM, "report", trial.ours], folder))}`;
    }),
  );
  return sizes.join("; ");
}

function linuxProfileCost(): string {
  const turns = Array.from({ length: 5 }, () => [alone(tcp, 1), alone(withLinuxProfile(tcp), 1)] as const);
  const plain = typical(turns.map(([cost]) => cost));
  const linux = typical(turns.map(([, cost]) => cost));
  return `${show(linux)}, which is ${(linux.seconds / plain.seconds).toFixed(2)} times the default profile's time`;
}

function windowCost(): string {
  const row = (workload: Workload): string =>
    [1000, 10_000, 100_000].map((size) => `${size} segments: ${alone(workload, size).text}`).join("; ");
  return `${row(wideWindow)}; with the Linux profile, ${row(withLinuxProfile(wideWindow))}`;
}

function transferGrowth(): string {
  const rows = [0.1, 1].map((scale) =>
    inScratchFolder((folder) => {
      const trial = new Trial(millionTransfers(scale), folder);
      const cost = typical(trial.runOurs(1));
      const [count, finished] = [1e6 * scale, trial.finishedTransfers()];
      const each = `${((1e6 * cost.seconds) / count).toFixed(0)} µs each`;
      return `${count} transfers: ${show(cost)}, ${finished === count ? each : fail(`${finished} finished`)}`;
    }),
  );
  return rows.join("; ");
}

/** The parts of the benchmark. Each measures, and returns its line of the table. */
export const SECTIONS: Readonly<Record<string, () => string>> = {
  udp: againstNs3(udp, inMode("exact")),
  tcp: againstNs3(tcp, inMode("close")),
  tree: againstNs3(tree, inMode("exact")),
  contention: againstNs3(contention, within(0.03)),
  aodv: againstNs3(movingAodv, within(0.25)),
  "radio-growth": growth(radioField, 200),
  "udp-growth": growth(udp, 1),
  "tcp-growth": growth(tcp, 1),
  "tcp-linux": linuxProfileCost,
  "tcp-window": windowCost,
  "tcp-release": againstRelease(tcp, 1, 5),
  "tree-1": againstRelease(tree, 1, 9),
  "tree-100": againstRelease(tree, 100, 1),
  "tree-growth": growth(tree, 10),
  "fat-tree": againstRelease(fatTree, 1, 2),
  churn: againstRelease(churn, 1, 2),
  "million-nodes": () => alone(millionNodes, 1).text,
  "million-transfers": transferGrowth,
  mixed: () => alone(mixed, 1, 1, [pathOf("with-own-model.mjs")]).text,
  "emulate-50Mbps": emulation("50Mbps", "5ms"),
  "emulate-10Gbps": emulation("10Gbps", "1ms"),
  "start-up": startUp,
  sweep: sweepSpeed,
  reading,
};
