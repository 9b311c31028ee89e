import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkWritable, writeFileWhole } from "@packetloom/core/node";
import { beforeEach, expect, test } from "vitest";

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "packetloom-"));
  return () => rmSync(folder, { recursive: true });
});

test("a failed write keeps the old file and leaves nothing else", () => {
  const path = join(folder, "out");
  writeFileSync(path, "old");
  expect(() => writeFileWhole(path, 42)).toThrow(`cannot write ${path}`);
  expect([readdirSync(folder), readFileSync(path, "utf8")]).toEqual([["out"], "old"]);
});

test("writes through a symbolic link, and keeps the link", () => {
  symlinkSync("target", join(folder, "link"));
  writeFileWhole(join(folder, "link"), "new");
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, "target"), "utf8")).toBe("new");
});

test("checking a path names the cause, and creates nothing", () => {
  checkWritable(join(folder, "fine"));
  expect(readdirSync(folder)).toEqual([]);
  expect(() => checkWritable(join(folder, "no", "out"))).toThrow("its folder does not exist");
  expect(() => checkWritable(folder)).toThrow("it is a folder");
});
