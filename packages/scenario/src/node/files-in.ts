import { isAbsolute, join } from "node:path";
import { readFileBounded } from "@packetloom/core/node";
import type { ReadFile } from "../read-file.js";

export function pathIn(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path);
}

/** Reads the files that a scenario names, from its `folder`. */
export function filesIn(folder: string): ReadFile {
  return (path, mostBytes) => readFileBounded(pathIn(folder, path), mostBytes);
}
