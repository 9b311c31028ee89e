import { statSync } from "node:fs";
import { resolve } from "node:path";
import { checkWritable, writeFileWhole } from "@packetloom/core/node";
import {
  comparisonToTable,
  resultToCsvPieces,
  resultToJsonPieces,
  resultToTable,
  resultToXmlPieces,
  type SavedResult,
} from "@packetloom/flow-monitor";
import { comparisonToHtml, type HtmlOptions, resultToHtml } from "@packetloom/report";
import type { Command } from "commander";
import { say, UsageError } from "./exit.js";
import { addFilterFlags, applyFilters, type FilterFlags } from "./flow-filter.js";

const STANDARD_OUTPUT = "-";

const FORMATS = {
  xml: "ns-3's FlowMonitor XML, with histograms and probes",
  json: "JSON, with the resolved scenario and the seed",
  csv: "CSV, with a row for each flow",
  html: "one page of tables and charts",
} as const;

type Format = keyof typeof FORMATS;

/** A result, and what a page says about it. */
export type NamedResult = HtmlOptions & { readonly result: SavedResult };

/** The paths given with the output flags, and what the outputs show. */
export type OutputFlags = { readonly [Name in Format]?: string } & FilterFlags & {
    readonly details?: boolean;
  };

export function addOutputFlags(command: Command): Command {
  for (const [name, help] of Object.entries(FORMATS)) {
    command.option(`--${name} <file>`, `write ${help}; - is standard output`);
  }
  return addFilterFlags(
    command.option("--details", "add goodput, percentiles, completion time and fairness to the table"),
  );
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

  readonly #flags: OutputFlags;

  constructor(flags: OutputFlags, inputPaths: readonly string[]) {
    this.#flags = flags;
    this.#targets = (Object.keys(FORMATS) as Format[]).flatMap((format) => {
      const path = flags[format];
      return path === undefined ? [] : [[format, path] as const];
    });
    const users = new Map(inputPaths.map((path) => [identityOf(path), "the input"]));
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
  write(named: NamedResult): boolean {
    const result = applyFilters(named.result, this.#flags);
    const renderers = { xml: resultToXmlPieces, json: resultToJsonPieces, csv: resultToCsvPieces };
    return this.#emit(
      (format) => (format === "html" ? [resultToHtml(result, named)] : renderers[format](result)),
      () => resultToTable(result, this.#flags),
    );
  }

  /** The same for two results side by side, which only a page and the table can hold. */
  writeComparison(...pair: [NamedResult, NamedResult]): boolean {
    const [a, b] = pair.map((named) => ({
      ...named,
      result: applyFilters(named.result, this.#flags),
    })) as typeof pair;
    return this.#emit(
      () => [comparisonToHtml(a, b)],
      () => `A: ${a.name}\nB: ${b.name}\n\n${comparisonToTable(a.result, b.result)}`,
    );
  }

  #emit(render: (format: Format) => Iterable<string>, table: () => string): boolean {
    let isComplete = true;
    for (const [format, path] of this.#targets) {
      try {
        const content = render(format);
        if (path === STANDARD_OUTPUT) {
          for (const piece of content) process.stdout.write(piece);
        } else writeFileWhole(path, content);
      } catch (error) {
        say(`packetloom: --${format}: ${(error as Error).message}`);
        isComplete = false;
      }
    }
    if (!this.#targets.some(([, path]) => path === STANDARD_OUTPUT)) process.stdout.write(`${table()}\n`);
    return isComplete;
  }
}
