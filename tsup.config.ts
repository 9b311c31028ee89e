import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig, type Options } from "tsup";
import { bundlePage, PAGE_MODULE } from "./tools/page-bundle.js";

type Plugin = NonNullable<Options["esbuildPlugins"]>[number];

/** Finding and loading these libraries' many files took 250 ms of every start, so what we use of them is built in, and users do not install them. */
const BUILT_IN = [
  "d3-dsv",
  "fast-xml-parser",
  "fastest-levenshtein",
  "jsonc-parser",
  "seedrandom",
  "yaml",
  "zod",
];

function noticeFor(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry)) ?? "README.md";
  const text = readFileSync(join(folder, file), "utf8");
  const terms = file === "README.md" ? (/Copyright.*/s.exec(text)?.[0] ?? "") : text;
  return `${name} ${version} (${license})\n\n${terms.trim()}\n`;
}

let pageInputs: string[] = [];

/** Supplies the report's page as text. */
const page: Plugin = {
  name: "page",
  setup(build): void {
    build.onResolve({ filter: new RegExp(`^${PAGE_MODULE}$`) }, () => ({
      path: "page",
      namespace: "virtual",
    }));
    build.onLoad({ filter: /^page$/, namespace: "virtual" }, () => {
      const { code, inputs } = bundlePage();
      pageInputs = inputs;
      return { contents: code };
    });
  },
};

/** Writes the licences of the libraries that were built in. */
const licences: Plugin = {
  name: "licences",
  setup(build): void {
    build.onEnd(({ metafile }) => {
      const inputs = Object.values(metafile?.outputs ?? {}).flatMap((output) => Object.keys(output.inputs));
      const folders = new Set(
        [...inputs, ...pageInputs].flatMap(
          (path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
        ),
      );
      if (folders.size > 0)
        writeFileSync("THIRD-PARTY-LICENSES.txt", [...folders].sort().map(noticeFor).join("\n----\n\n"));
    });
  },
};

/** Every package builds with this file, from its own folder. */
export default defineConfig({
  entry: ["src/index.ts", "src/node.ts", "src/wireless.ts", "src/main.ts", "src/worker.ts"].filter((path) =>
    existsSync(path),
  ),
  format: "esm",
  target: "es2023",
  // This picks the libraries' builds that need nothing of Node's.
  platform: "neutral",
  external: [/^node:/, "crypto"],
  noExternal: BUILT_IN,
  esbuildPlugins: [page, licences],
  esbuildOptions(options): void {
    options.mainFields = ["module", "main"];
  },
  dts: true,
  sourcemap: true,
  clean: true,
  removeNodeProtocol: false,
});
