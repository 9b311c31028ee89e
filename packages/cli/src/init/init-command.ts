import { existsSync, lstatSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { writeFileWhole } from "@packetloom/core/node";
import { EXIT, UsageError } from "../exit.js";
import { STARTERS } from "./starters.js";

const SCHEMA = "@packetloom/scenario/scenario.schema.json";

function plain(name: string): string {
  return name
    .toLowerCase()
    .replace(/\.ya?ml$|[-_ ]/g, "")
    .replace("center", "centre");
}

function forShell(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Writes a starter scenario to `out`, or else to a file of its name. Returns the exit status. */
export function initCommand(wanted: string, out: string | undefined): number {
  const [name, starter] = Object.entries(STARTERS).find(([each]) => plain(each) === plain(wanted)) ?? [];
  if (starter === undefined)
    throw new UsageError(
      `there is no starter named ${JSON.stringify(wanted)}; choose one of ${Object.keys(STARTERS).join(", ")}, and name the file with --out`,
    );
  const file = out ?? `${name}.yaml`;
  if (lstatSync(file, { throwIfNoEntry: false }))
    throw new UsageError(`${file} is there already; name another file with --out`);
  // Under pnpm the real path has a hash in it, which changes with each version.
  const linked = join("node_modules", SCHEMA);
  const schema = existsSync(linked) ? resolve(linked) : createRequire(import.meta.url).resolve(SCHEMA);
  const pointer = relative(dirname(resolve(file)), schema).replaceAll(sep, "/");
  writeFileWhole(file, `# yaml-language-server: $schema=${pointer}\n# ${starter.about}.\n\n${starter.text}`);
  process.stdout.write(`Wrote ${file}. Run it with: ${starter.command(forShell(file))}\n`);
  return EXIT.done;
}
