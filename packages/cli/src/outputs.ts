import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Warning } from "@packetloom/core";
import { checkWritable, writeFileWhole } from "@packetloom/core/node";
import {
  comparisonToTable,
  resultToCsvPieces,
  resultToJsonPieces,
  resultToTable,
  resultToXmlPieces,
  type SavedResult,
  transfersToCsvPieces,
} from "@packetloom/flow-monitor";
import { comparisonToHtml, type HtmlOptions, resultToHtml } from "@packetloom/report";
import type { Command } from "commander";
import { say, UsageError, warn, warnOfAll } from "./exit.js";
import { addFilterFlags, applyFilters, type FilterFlags } from "./flow-filter.js";

const STANDARD_OUTPUT = "-";

const FORMATS = {
  xml: "ns-3's FlowMonitor XML, with histograms and probes",
  json: "JSON, with the resolved scenario and the seed",
  csv: "CSV, with a row for each flow",
  transfers: "CSV, with a row for each transfer of the workloads",
  html: "one page of tables and charts",
} as const;

/** What XML can do without, as `--no-histograms` asks. */
const XML_PARTS = {
  histograms: "the histograms",
  probes: "the probes",
  extras: "all that ns-3's format lacks, such as names, warnings and transfers",
} as const;

/** More flows than this scroll out of sight, so the table sums them up. */
const MOST_FLOWS_LISTED = 200;

type Format = keyof typeof FORMATS;

/** A result, and what a page says about it. */
export type NamedResult = HtmlOptions & { readonly result: SavedResult };

/** The paths given with the output flags, and what the outputs show. */
export type OutputFlags = { readonly [Name in Format]?: string } & FilterFlags & {
    readonly details?: boolean;
    readonly allFlows?: boolean;
  } & { readonly [Part in keyof typeof XML_PARTS]?: boolean };

export function addOutputFlags(command: Command): Command {
  for (const [name, help] of Object.entries(FORMATS)) {
    command.option(`--${name} <file>`, `write ${help}; - is standard output`);
  }
  for (const [name, part] of Object.entries(XML_PARTS))
    command.option(`--no-${name}`, `leave out of the XML ${part}`);
  return addFilterFlags(
    command
      .option("--details", "add goodput, percentiles, completion time and fairness to the table")
      .option("--all-flows", `list every flow in the table, even if there are over ${MOST_FLOWS_LISTED}`),
  );
}

/** Warns of the outputs that lack what their reader will look for. */
function warnOfGaps({ flows, workloads }: SavedResult, flags: OutputFlags): void {
  if (flags.transfers !== undefined && !workloads)
    warn("--transfers has no rows, since the result has no workload; --csv has a row for each flow");
  if (flags.csv !== undefined && flags.transfers === undefined && workloads && flows.length === 0)
    warn("--csv has no rows, since the result has no flows; --transfers has a row for each transfer");
  if (flags.extras === false && workloads && (flags.json ?? flags.transfers) === undefined)
    warn("with --no-extras the XML lacks the transfers; --transfers or --json saves them");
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
  /** Called if the disk has no room for `path`. Returns true if it has freed some. */
  makeRoom: ((path: string) => boolean) | undefined;
  readonly #targets: (readonly [Format, string])[];

  readonly #flags: OutputFlags;

  readonly #tableOutput: NodeJS.WriteStream;

  constructor(
    flags: OutputFlags,
    inputPaths: readonly string[],
    tableOutput: NodeJS.WriteStream = process.stdout,
  ) {
    this.#tableOutput = tableOutput;
    this.#flags = flags;
    this.#targets = (Object.keys(FORMATS) as Format[]).flatMap((format) => {
      const path = flags[format];
      return path === undefined ? [] : [[format, path] as const];
    });
    for (const part of Object.keys(XML_PARTS) as (keyof typeof XML_PARTS)[])
      if (flags[part] === false && flags.xml === undefined)
        throw new UsageError(`--no-${part} changes only the XML; add --xml FILE, or leave it out`);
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

  /**
   * Writes every output that it can, and then gives the result's warnings. Returns false if one failed.
   * @param isTold Whether the user has had a warning already.
   */
  write(named: NamedResult, isTold: (warning: Warning) => boolean = () => false): boolean {
    const result = applyFilters(named.result, this.#flags);
    const { histograms, probes, extras, details } = this.#flags;
    const renderers: Record<Format, () => Iterable<string>> = {
      xml: () => resultToXmlPieces(result, { histograms, probes, extras }),
      json: () => resultToJsonPieces(result),
      csv: () => resultToCsvPieces(result),
      transfers: () => transfersToCsvPieces(result),
      html: () => [resultToHtml(result, named)],
    };
    const isComplete = this.#emit(
      (format) => renderers[format](),
      () => resultToTable(result, { details, warnings: false, mostFlows: this.#mostFlows }),
    );
    warnOfGaps(result, this.#flags);
    warnOfAll(result.warnings?.filter((warning) => !isTold(warning)) ?? [], ({ message }) => message);
    return isComplete;
  }

  /** The same for two results side by side, which only a page and the table can hold. */
  writeComparison(...pair: [NamedResult, NamedResult]): boolean {
    const [a, b] = pair.map((named) => ({
      ...named,
      result: applyFilters(named.result, this.#flags),
    })) as typeof pair;
    const isComplete = this.#emit(
      () => [comparisonToHtml(a, b)],
      () =>
        `A: ${a.name}\nB: ${b.name}\n\n${comparisonToTable(a.result, b.result, { mostFlows: this.#mostFlows })}`,
    );
    for (const { name, result } of [a, b])
      warnOfAll(result.warnings ?? [], ({ message }) => `${name}: ${message}`);
    return isComplete;
  }

  get #mostFlows(): number | undefined {
    return this.#flags.allFlows ? undefined : MOST_FLOWS_LISTED;
  }

  #writeFile(path: string, render: () => Iterable<string>): void {
    try {
      writeFileWhole(path, render());
    } catch (error) {
      const { code = "" } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
      if (!["ENOSPC", "EDQUOT"].includes(code) || !this.makeRoom?.(path)) throw error;
      writeFileWhole(path, render());
    }
  }

  #emit(render: (format: Format) => Iterable<string>, table: () => string): boolean {
    let isComplete = true;
    for (const [format, path] of this.#targets) {
      try {
        if (path === STANDARD_OUTPUT) {
          for (const piece of render(format)) process.stdout.write(piece);
        } else this.#writeFile(path, () => render(format));
      } catch (error) {
        say(`packetloom: --${format}: ${(error as Error).message}`);
        isComplete = false;
      }
    }
    const isTaken =
      this.#tableOutput === process.stdout && this.#targets.some(([, path]) => path === STANDARD_OUTPUT);
    if (!isTaken) this.#tableOutput.write(`${table()}\n`);
    return isComplete;
  }
}
