import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { FileError, makeFolder, writeFileWhole } from "@packetloom/core/node";
import { canonical, digest, type Plan } from "./plan.js";
import { SweepError, type SweepRun } from "./types.js";

const MANIFEST = "sweep.json";
const FORMAT = { format: "packetloom-sweep", formatVersion: 1 } as const;

/** A run's file, within the folder. It depends on the values alone, so a sweep can be widened later. */
export function fileOfRun({ parameters, run }: SweepRun): string {
  return `runs/${digest(canonical(parameters)).slice(0, 16)}-${run}.json`;
}

function checkManifest(path: string, out: string, { fingerprint, subject }: Plan): void {
  let manifest: Record<string, unknown> | undefined;
  try {
    manifest = JSON.parse(new TextDecoder().decode(readFileSync(path)));
  } catch (error) {
    throw new SweepError(`cannot read ${join(out, MANIFEST)}: ${(error as Error).message}`);
  }
  if (manifest?.format !== FORMAT.format)
    throw new SweepError(`${join(out, MANIFEST)} is not a sweep's; choose another folder`);
  if (manifest.formatVersion !== FORMAT.formatVersion)
    throw new SweepError(`${out} was written by a later Packetloom; upgrade this one`);
  if (manifest.fingerprint !== fingerprint)
    throw new SweepError(
      `${out} holds a sweep of a different ${"scenario" in subject ? "scenario" : "program"}; choose another folder`,
    );
}

/** Makes a sweep's folder, or checks that it is this sweep's. Returns its full path. */
export function openFolder(out: string, plan: Plan): string {
  if (!out) throw new SweepError("a sweep needs the name of a folder");
  const folder = resolve(out);
  const manifest = join(folder, MANIFEST);
  try {
    makeFolder(folder);
    if (existsSync(manifest)) checkManifest(manifest, out, plan);
    else if (readdirSync(folder).some((name) => !name.startsWith(".")))
      throw new SweepError(`${out} has other files in it; choose an empty or a new folder`);
    else
      writeFileWhole(
        manifest,
        `${JSON.stringify({ ...FORMAT, fingerprint: plan.fingerprint, ...("scenario" in plan.subject ? { scenario: plan.subject.scenario } : plan.subject) }, null, 2)}\n`,
      );
    makeFolder(join(folder, "runs"));
  } catch (error) {
    throw error instanceof FileError ? new SweepError(error.message) : error;
  }
  return folder;
}
