import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inScratchFolder } from "../ns3/side-by-side.js";
import { succeeds } from "../system-tools.js";
import { type Cost, typical } from "./measure.js";
import { fail, perHop, show, Trial } from "./trial.js";
import type { Workload } from "./workloads.js";

const FIRST_RELEASE = "e9edc74";
const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** TCP has changed a little since, so the two need not send the same packets. They must deliver the same payload. */
const MOST_DIFFERENCE = 0.01;

let command: string | undefined;

/** Builds the first release from the repository's history, and returns the path of its command. */
function buildRelease(): string {
  if (!succeeds("git", ["-C", ROOT, "cat-file", "-e", FIRST_RELEASE]))
    throw new Error(`needs commit ${FIRST_RELEASE}: run it in a full clone, or after git fetch --unshallow`);
  const folder = mkdtempSync(join(tmpdir(), "packetloom-release-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const archive = join(folder, "release.tar");
  execFileSync("git", ["-C", ROOT, "archive", "--output", archive, FIRST_RELEASE]);
  execFileSync("tar", ["-xf", archive, "-C", folder]);
  execFileSync(process.execPath, [join(folder, "tools/setup.mjs")]);
  return join(folder, "packages/cli/bin/packetloom.js");
}

/** Runs the release `turns` times, each time between two runs of the present code. */
export function againstRelease(workload: Workload, scale: number, turns: number): () => string {
  return () =>
    inScratchFolder((folder) => {
      command ??= buildRelease();
      const trial = new Trial(workload(scale), folder);
      const present = trial.runOurs(1);
      const released: Cost[] = [];
      let [hopsThen, payloadThen] = [0, 0];
      for (let turn = 0; turn < turns; turn++) {
        released.push(...trial.runOurs(1, [command, "run"]));
        [hopsThen, payloadThen] = [trial.hops(), trial.payload()];
        present.push(...trial.runOurs(1));
      }
      const [now, then, hops] = [typical(present), typical(released), trial.hops()];
      const delivered = trial.payload() / payloadThen;
      const work = `${delivered.toFixed(3)} times its payload, in ${(hops / hopsThen).toFixed(3)} times its hops`;
      const verdict = Math.abs(delivered - 1) <= MOST_DIFFERENCE ? work : fail(work);
      return `${show(now)}, ${perHop(now, hops)}; first release ${show(then)}; ${(then.seconds / now.seconds).toFixed(2)} times faster; ${verdict}`;
    });
}
