import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { succeeds } from "../system-tools.js";

const [SOURCE, WIRELESS_SOURCE] = ["runner.cc", "wireless.h"].map((name) =>
  fileURLToPath(new URL(name, import.meta.url)),
) as [string, string];
const WIRELESS_MODULES = "wifi mobility propagation olsr aodv dsdv";
const MODULES =
  "core network internet applications point-to-point csma traffic-control flow-monitor fd-net-device stats";

export const NS3_ADVICE = "needs ns-3: apt-get install g++ libns3-dev libgsl-dev nlohmann-json3-dev";

export function hasNs3(): boolean {
  return succeeds(
    "g++",
    ["-E", "-x", "c++", "-"],
    "#include <ns3/nstime.h>\n#include <nlohmann/json_fwd.hpp>\n",
  );
}

/**
 * The path of the program that runs a JSON scenario in ns-3: `runner SCENARIO.json OUT.xml`. Compiles it if need be.
 * A wired run does not load the radio's libraries, which would only add to ns-3's time in a benchmark.
 */
export function ns3Runner(scenario: object = {}): string {
  const isWireless = JSON.stringify(scenario).includes('"wifi"');
  const libraries = `${MODULES}${isWireless ? ` ${WIRELESS_MODULES}` : ""}`
    .split(" ")
    .map((name) => `-lns3-${name}`);
  const flags = isWireless ? ["-DWIRELESS", ...libraries] : libraries;
  const sources = [SOURCE, WIRELESS_SOURCE].map((file) => readFileSync(file, "utf8"));
  const digest = createHash("sha256")
    .update(JSON.stringify([sources, flags]))
    .digest("hex")
    .slice(0, 12);
  const path = fileURLToPath(new URL(`../node_modules/.cache/ns3-runner-${digest}`, import.meta.url));
  if (existsSync(path)) return path;
  if (!hasNs3()) throw new Error(NS3_ADVICE);
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}`;
  execFileSync("g++", ["-std=c++17", "-O2", SOURCE, "-o", draft, ...flags]);
  renameSync(draft, path);
  return path;
}
