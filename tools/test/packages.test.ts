import { readdirSync, readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { describe, expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../../packages", import.meta.url));
const STACK = ["core", "network", "internet"];
const WIRELESS = ["mobility", "wifi", "manet"];

/** The packages that each may use. */
const ARROWS = {
  core: [],
  network: ["core"],
  internet: ["core", "network"],
  applications: STACK,
  conformance: STACK,
  "flow-monitor": STACK,
  "fd-net-device": ["core", "network"],
  mobility: ["core", "network"],
  wifi: ["core", "network", "mobility"],
  manet: STACK,
  scenario: [...STACK, ...WIRELESS, "applications", "fd-net-device", "flow-monitor"],
  report: ["core", "flow-monitor"],
  sweep: ["core", "flow-monitor", "report", "scenario"],
  cli: [
    ...STACK,
    ...WIRELESS,
    "applications",
    "fd-net-device",
    "flow-monitor",
    "report",
    "scenario",
    "sweep",
  ],
};
const NODE_ONLY = ["cli", "fd-net-device", "sweep"];

const importsOf = (file) =>
  ts.preProcessFile(readFileSync(file, "utf8")).importedFiles.map(({ fileName }) => fileName);
const packageOf = (specifier) =>
  specifier
    .split("/")
    .slice(0, specifier.startsWith("@") ? 2 : 1)
    .join("/");
const resolveSource = (file, specifier) => join(dirname(file), specifier.replace(/\.js$/, ".ts"));

describe.each(readdirSync(ROOT))("%s", (name) => {
  const source = join(ROOT, name, "src");
  const files = readdirSync(source, { recursive: true })
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"))
    .map((file) => join(source, file));
  const {
    dependencies = {},
    peerDependencies = {},
    devDependencies = {},
  } = JSON.parse(readFileSync(join(ROOT, name, "package.json"), "utf8"));
  const declared = Object.keys({ ...dependencies, ...peerDependencies });
  const libraries = Object.keys(devDependencies).filter((other) => !other.startsWith("@packetloom/"));

  test("depends only along the arrows, and on the stack as a peer", () => {
    const siblings = (names) =>
      names.filter((other) => other.startsWith("@packetloom/")).map((other) => other.split("/")[1]);
    expect(siblings(declared).filter((other) => !ARROWS[name].includes(other))).toEqual([]);
    if (name !== "cli")
      expect(siblings(Object.keys(dependencies)).filter((other) => STACK.includes(other))).toEqual([]);
  });

  test("imports only its own files and what it declares", () => {
    const isAllowed = (file, specifier) =>
      specifier.startsWith(".")
        ? resolveSource(file, specifier).startsWith(source)
        : /^(node|virtual):/.test(specifier) || [...declared, ...libraries].includes(packageOf(specifier));
    expect(
      files.flatMap((file) => importsOf(file).filter((specifier) => !isAllowed(file, specifier))),
    ).toEqual([]);
  });

  test("has each library either built in or installed", () => {
    const built = readdirSync(join(ROOT, name, "dist")).map((file) => join(ROOT, name, "dist", file));
    const imported = built.filter((file) => /\.(js|d\.ts)$/.test(file)).flatMap(importsOf);
    const needed = imported.filter((specifier) => !/^(\.|node:|crypto$)/.test(specifier)).map(packageOf);
    expect(needed.filter((other) => !declared.includes(other))).toEqual([]);
    const sources = built
      .filter((file) => file.endsWith(".js.map"))
      .flatMap((file) => JSON.parse(readFileSync(file, "utf8")).sources);
    expect(
      declared.filter((other) => sources.some((path) => path.includes(`node_modules/${other}/`))),
    ).toEqual([]);
  });

  if (!NODE_ONLY.includes(name)) {
    test("keeps Node's modules behind its Node-only export", () => {
      const reached = new Set([join(source, "index.ts")]);
      const outside = [];
      for (const file of reached) {
        for (const specifier of importsOf(file)) {
          if (specifier.startsWith(".")) reached.add(resolveSource(file, specifier));
          else outside.push(specifier);
        }
      }
      expect(
        outside.filter(
          (specifier) => /^node:|\/node$|fd-net-device/.test(specifier) || builtinModules.includes(specifier),
        ),
      ).toEqual([]);
    });
  }
});
