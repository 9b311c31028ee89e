import { statSync } from "node:fs";
import { resolve } from "node:path";
import { checkWritable, writeFileWhole } from "@packetloom/core/node";
import {
  type FlowMonitorResult,
  resultToJsonPieces,
  resultToTable,
  resultToXmlPieces,
} from "@packetloom/flow-monitor";
import type { Command } from "commander";
import { say, UsageError } from "./exit.js";

const STANDARD_OUTPUT = "-";

const FORMATS = {
  xml: { help: "ns-3's FlowMonitor XML, with histograms and probes", render: resultToXmlPieces },
  json: { help: "JSON, with the resolved scenario and the seed", render: resultToJsonPieces },
} as const;

type Format = keyof typeof FORMATS;

/** The paths given with the output flags. */
export type OutputFlags = { readonly [Name in Format]?: string };

export function addOutputFlags(command: Command): Command {
  for (const [name, { help }] of Object.entries(FORMATS)) {
    command.option(`--${name} <file>`, `write ${help}; - is standard output`);
  }
  return command;
}

/** Equal for two names of one file. Undefined for a device, which can take any number of outputs. */
function identityOf(path: string): string | undefined {
  if (path === STANDARD_OUTPUT) return path;
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing === undefined) return resolve(path);
  return existing.isFile() ? `${existing.dev}:${existing.ino}` : undefined;
}

/** Where results go. Making one checks every path, so that no run is wasted on a path that cannot be written. */
export class Outputs {
  readonly #targets: (readonly [Format, string])[];

  constructor(flags: OutputFlags, inputPath: string) {
    this.#targets = (Object.keys(FORMATS) as Format[]).flatMap((format) => {
      const path = flags[format];
      return path === undefined ? [] : [[format, path] as const];
    });
    const users = new Map([[identityOf(inputPath), "the input"]]);
    for (const [format, path] of this.#targets) {
      if (path === "" || path.startsWith("--")) throw new UsageError(`--${format} needs a file name`);
      try {
        if (path !== STANDARD_OUTPUT) checkWritable(path);
      } catch (error) {
        throw new UsageError(`--${format}: ${(error as Error).message}`);
      }
      const identity = identityOf(path);
      const other = identity && users.get(identity);
      if (other) throw new UsageError(`--${format}: ${path} is also ${other}; choose another file`);
      users.set(identity, `the output of --${format}`);
    }
  }

  /** Writes every output that it can. Returns false if one failed. */
  write(result: FlowMonitorResult): boolean {
    let isComplete = true;
    for (const [format, path] of this.#targets) {
      try {
        const content = FORMATS[format].render(result);
        if (path === STANDARD_OUTPUT) {
          for (const piece of content) process.stdout.write(piece);
        } else writeFileWhole(path, content);
      } catch (error) {
        say(`packetloom: --${format}: ${(error as Error).message}`);
        isComplete = false;
      }
    }
    if (!this.#targets.some(([, path]) => path === STANDARD_OUTPUT))
      process.stdout.write(`${resultToTable(result)}\n`);
    return isComplete;
  }
}
