import { encodingOf } from "@packetloom/core";
import type { SavedResult } from "../result/saved.js";
import { warningsOfForeignFile } from "../warnings/foreign-file.js";
import { contradictionsIn } from "./contradictions.js";
import { placeIn, RESULT_LIMITS, ResultError, TOO_LARGE } from "./result-error.js";
import { checkFormatVersion, checkShape } from "./schema.js";
import { readXml } from "./xml-reader.js";

/** A result as it was read. */
export interface ResultDocument {
  readonly result: SavedResult;
  /** The figures in it that contradict each other. */
  readonly warnings: readonly string[];
}

function decode(content: string | Uint8Array): string {
  if (content.length > RESULT_LIMITS.fileBytes) throw new ResultError(TOO_LARGE);
  if (typeof content === "string") return content;
  const encoding = encodingOf(content);
  try {
    // With `stream`, a file that was cut in the middle of a character is still known as truncated.
    return new TextDecoder(encoding, { fatal: true }).decode(content, { stream: true });
  } catch {
    throw new ResultError(`is not a result: it is not ${encoding.toUpperCase()} text`);
  }
}

function parseJson(text: string): Readonly<Record<string, unknown>> {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const { length } = text.trimEnd();
    if (Number(position) >= length || /end of|unterminated/i.test(message))
      throw new ResultError(`${placeIn(text, length)}: the file is truncated; its JSON does not end`);
    throw new ResultError(
      `${position ? `${placeIn(text, Number(position))}: ` : ""}this is not valid JSON (${message.replace(/\p{Cc}/gu, " ")})`,
    );
  }
}

function readJson(text: string): SavedResult {
  const data = parseJson(text);
  if (data.format !== "packetloom-result") {
    const advice = "stop" in data ? "; it looks like a scenario, which packetloom run takes" : "";
    throw new ResultError(`is not a result: it lacks "format": "packetloom-result"${advice}`);
  }
  checkFormatVersion(data.formatVersion);
  return checkShape<SavedResult>("result", data);
}

/**
 * Reads a result: our JSON or XML, or ns-3's FlowMonitor XML of any age, in UTF-8 or UTF-16. The content
 * tells which. Throws a {@link ResultError} that names `file`.
 */
export function parseResult(content: string | Uint8Array, file = "result"): ResultDocument {
  try {
    const text = decode(content).trimStart();
    if (text === "") throw new ResultError("is empty");
    if (!/^[<{]/.test(text))
      throw new ResultError("is not a result: it is neither FlowMonitor XML nor Packetloom's JSON");
    const warnings: string[] = [];
    const result = text.startsWith("{") ? readJson(text) : readXml(text, (message) => warnings.push(message));
    const found = result.warnings ? [] : warningsOfForeignFile(result);
    return {
      result: found.length > 0 ? { ...result, warnings: found } : result,
      warnings: [...warnings, ...contradictionsIn(result.flows)],
    };
  } catch (error) {
    throw error instanceof ResultError ? new ResultError(`${file}: ${error.message}`) : error;
  }
}
