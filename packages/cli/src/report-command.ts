import { basename } from "node:path";
import { loadResult } from "@packetloom/flow-monitor/node";
import { EXIT, UsageError, warnOfAll } from "./exit.js";
import { type NamedResult, type OutputFlags, Outputs } from "./outputs.js";

function read(file: string): NamedResult {
  const { result, warnings } = loadResult(file);
  warnOfAll(warnings, (warning) => `${file}: ${warning}`);
  return { result, warnings, name: basename(file) };
}

/** Shows a saved result, or two side by side. Returns the exit status. */
export function reportCommand(file: string, other: string | undefined, flags: OutputFlags): number {
  const single = (["xml", "json", "csv", "transfers"] as const).find((format) => flags[format] !== undefined);
  if (other !== undefined && single)
    throw new UsageError(`--${single} holds one result; for two, use --html or the table`);
  const outputs = new Outputs(flags, other === undefined ? [file] : [file, other]);
  const isWritten =
    other === undefined ? outputs.write(read(file)) : outputs.writeComparison(read(file), read(other));
  return isWritten ? EXIT.done : EXIT.failed;
}
