import { isAbsolute, join } from "node:path";
import { readFileBounded } from "@packetloom/core/node";
import type { ReadFile } from "../read-file.js";

/** Reads the files that a scenario names, from its `folder`. */
export function filesIn(folder: string): ReadFile {
  return (path, mostBytes) => readFileBounded(isAbsolute(path) ? path : join(folder, path), mostBytes);
}
