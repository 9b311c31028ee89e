import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseScenario, Simulation } from "packetloom";
import ts from "typescript";
import { afterAll, describe, expect, test } from "vitest";
import { requireSystem, succeeds } from "../system-tools.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const list = (folder) => readdirSync(join(ROOT, folder));
const PAGES = [
  ...list(".").filter((name) => name.endsWith(".md")),
  ...list("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
  ...list("packages").map((name) => `packages/${name}/README.md`),
  "examples/README.md",
];

// Here both `packetloom` and each `@packetloom/…` package can be imported.
const home = join(ROOT, "packages/cli/.cache");
mkdirSync(home, { recursive: true });
const scratch = mkdtempSync(join(home, "docs-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const programs = [];

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(join(ROOT, page), "utf8");
  const blocks = [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => ({
    language,
    code,
  }));

  test("links only to files that exist", () => {
    const targets = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  for (const [at, { language, code }] of blocks.entries()) {
    if (language === "yaml") {
      test(`block ${at} is a scenario that runs`, () => {
        const simulation = new Simulation(parseScenario(code, page).scenario);
        expect(simulation.warnings).toEqual([]);
        expect(simulation.run().flows.length).toBeGreaterThan(0);
      });
    }
    if (language === "ts") {
      const file = join(scratch, `${page.replace(/\W/g, "-")}-${at}.ts`);
      writeFileSync(file, code);
      programs.push(file);
      test(`block ${at} prints the block that follows it`, (context) => {
        if (code.includes("Testbed"))
          requireSystem(
            context,
            succeeds("unshare", ["-Urn", "curl", "-V"]),
            "needs user namespaces, and curl",
          );
        const output = execFileSync(process.execPath, ["--import", "tsx", file], {
          cwd: scratch,
          encoding: "utf8",
        });
        expect(blocks[at + 1]).toEqual({ language: "text", code: output });
      });
    }
  }
});

test("the programs in the docs compile against the built types", () => {
  const options = {
    strict: true,
    noUncheckedIndexedAccess: true,
    noEmit: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ["node"],
  };
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram(programs, options));
  expect(programs.length).toBeGreaterThan(0);
  expect(
    diagnostics.map(
      ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    ),
  ).toEqual([]);
});
