import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { PNPM, packAll, ROOT } from "../release/pack.mjs";
import { requireSystem, succeeds } from "../system-tools.js";

const scratch = mkdtempSync(join(tmpdir(), "packetloom-install-"));
afterAll(() => rmSync(scratch, { recursive: true }), 120_000);
let tarballs;
beforeAll(() => {
  tarballs = packAll(join(scratch, "tarballs"));
}, 120_000);

const tool = (name) => join(ROOT, "node_modules/.bin", name);
// The tools of this checkout must not lend their modules to a project.
const env = { ...process.env, NODE_PATH: "" };
function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}
const node = (cwd, ...args) => run(cwd, process.execPath, ...args);

function firstExample(page) {
  const [, code, output] = /```ts\n(.*?)```\s*```text\n(.*?)```/s.exec(
    readFileSync(join(ROOT, page), "utf8"),
  );
  return { code, output };
}
const readme = firstExample("README.md");

/** An empty project with the named packages, installed with no scripts. */
function project(manager, names, others = {}) {
  const folder = mkdtempSync(join(scratch, `${manager}-`));
  const places = (list) => Object.fromEntries(list.map((name) => [name, `file:${tarballs[name]}`]));
  const manifest = { type: "module", dependencies: { ...places(names), ...others } };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  if (manager === "pnpm")
    cpSync(join(scratch, "tarballs/pnpm-workspace.yaml"), join(folder, "pnpm-workspace.yaml"));
  run(
    folder,
    "npm",
    ...(manager === "pnpm" ? [...PNPM, "install", "--no-frozen-lockfile"] : ["install", "--no-audit"]),
    "--prefer-offline",
    "--ignore-scripts",
  );
  return folder;
}

function typeCheckAndRun(folder, { code }, resolution = "nodenext") {
  writeFileSync(join(folder, "program.ts"), code);
  const module = resolution === "bundler" ? "esnext" : resolution;
  run(
    folder,
    tool("tsc"),
    "program.ts",
    "--strict",
    "--target",
    "es2023",
    "--module",
    module,
    "--moduleResolution",
    resolution,
  );
  return node(folder, "program.js");
}

function copyOfRepository(name) {
  const copy = join(scratch, name);
  cpSync(ROOT, copy, {
    recursive: true,
    filter: (path) => !/^(node_modules|\.git|\.turbo|\.cache|dist|prebuilds)$/.test(basename(path)),
  });
  const git = (...args) =>
    run(copy, "git", "-c", "user.name=Test", "-c", "user.email=test@localhost", ...args);
  git("init", "--initial-branch=main");
  git("add", "--all");
  git("commit", "--message=Copy");
  return copy;
}

function slow(context) {
  if (!process.env.PACKETLOOM_NO_SKIPS) context.skip("it downloads much; .ci/run runs it");
}

describe.each(["npm", "pnpm"])("with %s", (manager) => {
  test.each([[["core"]], [["core", "network"]]])(
    "%j alone run their example, with no stack, XML parser or native code",
    (names) => {
      const folder = project(
        manager,
        names.map((name) => `@packetloom/${name}`),
      );
      const example = firstExample(`packages/${names.at(-1)}/README.md`);
      expect(typeCheckAndRun(folder, example)).toBe(example.output);
      const files = readdirSync(join(folder, "node_modules"), { recursive: true });
      expect(files.filter((file) => /packetloom.internet|xml|\.node$/.test(file))).toEqual([]);
    },
  );

  describe("the whole library", () => {
    let folder;
    beforeAll(() => {
      folder = project(manager, manager === "npm" ? Object.keys(tarballs) : ["packetloom"]);
      writeFileSync(join(folder, "readme.js"), readme.code);
      cpSync(join(ROOT, "examples"), folder, {
        recursive: true,
        filter: (path) => !/(node_modules|plugin|package\.json)$/.test(path),
      });
    }, 120_000);

    test("runs the README's program from JavaScript", () =>
      expect(node(folder, "readme.js")).toBe(readme.output));

    test.each(["nodenext", "bundler"])(
      "runs it from strict TypeScript under %s, with no @types/node",
      (resolution) => expect(typeCheckAndRun(folder, readme, resolution)).toBe(readme.output),
    );

    test("has the command", () => {
      const command = join(folder, "node_modules/.bin/packetloom");
      expect(run(folder, command, "run", "lossy-wan.yaml", "--html", "page.html")).toBe(
        run(folder, join(ROOT, "tools/release/command.mjs"), "run", "lossy-wan.yaml"),
      );
      expect(run(folder, command, "sweep", "lossy-wan.yaml", "--runs", "2", "--out", "out")).toContain(
        "2 of 2 runs finished",
      );
    });

    test("runs dummy-network on its native code", (context) => {
      requireSystem(context, process.platform === "linux", "needs Linux");
      expect(run(folder, tool("tsx"), "emulation/dummy-network.ts")).toBe(
        run(ROOT, tool("tsx"), "examples/emulation/dummy-network.ts"),
      );
    });
  });
});

test("the README's program runs on Node 24", (context) => {
  slow(context);
  const runtime = `node-linux-${process.arch}`;
  const folder = project("npm", Object.keys(tarballs), { [runtime]: "24" });
  writeFileSync(join(folder, "readme.js"), `${readme.code}console.log(process.version.slice(0, 3));`);
  expect(run(folder, join(folder, "node_modules", runtime, "bin/node"), "readme.js")).toBe(
    `${readme.output}v24\n`,
  );
});

test("the example plug-in builds and works against the tarballs", () => {
  const folder = project("npm", Object.keys(tarballs), { "@types/node": "20" });
  for (const name of ["src", "tsconfig.json", "scenario.yaml"])
    cpSync(join(ROOT, "examples/plugin", name), join(folder, name), { recursive: true });
  run(folder, tool("tsc"));
  expect(node(folder, "dist/check.js")).toContain("keep the rules");
  expect(run(folder, "node_modules/.bin/packetloom", "run", "scenario.yaml")).toMatch(
    /sensor +- +beacon +50 +45 +5 /,
  );
});

test.each(readdirSync(join(ROOT, "packages")))("publint and attw find nothing in %s", (name) => {
  const tarball = tarballs[name === "cli" ? "packetloom" : `@packetloom/${name}`];
  expect(run(scratch, tool("publint"), "run", tarball, "--strict")).toContain("All good");
  expect(() =>
    run(scratch, tool("attw"), tarball, "--profile", "esm-only", "--no-definitely-typed"),
  ).not.toThrow();
});

test("npm installs the command from git", { timeout: 600_000 }, (context) => {
  slow(context);
  const folder = join(scratch, "from-git");
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  run(
    folder,
    "npm",
    "install",
    "--no-audit",
    "--prefer-offline",
    `git+${pathToFileURL(copyOfRepository("repository"))}`,
  );
  expect(run(folder, "node_modules/.bin/packetloom", "run", join(ROOT, "examples/lossy-wan.yaml"))).toMatch(
    /^Flow +From/,
  );
});

test("npm start runs in a fresh clone with no test tools or declarations, and so does a program", (context) => {
  slow(context);
  const clone = copyOfRepository("clone");
  expect(run(clone, "npm", "start")).toMatch(/^Flow +From/m);
  expect(
    readdirSync(join(clone, "node_modules/.pnpm")).filter((name) => /vitest|biome|knip/.test(name)),
  ).toEqual([]);
  expect(readdirSync(join(clone, "packages/cli/dist")).filter((name) => name.endsWith(".d.ts"))).toEqual([]);
  const { code, output } = firstExample("docs/error-models.md");
  writeFileSync(join(clone, "program.ts"), code);
  expect(run(clone, "npx", "--no", "tsx", "program.ts")).toBe(output);
});

test("a changeset bumps its package, and only the dependants that need it", (context) => {
  requireSystem(context, succeeds("git", ["--version"]), "needs git");
  const copy = copyOfRepository("release");
  const config = join(copy, ".changeset/config.json");
  writeFileSync(config, JSON.stringify({ ...JSON.parse(readFileSync(config, "utf8")), changelog: false }));
  const names = readdirSync(join(copy, "packages"));
  const versions = () =>
    names.map(
      (name) => JSON.parse(readFileSync(join(copy, "packages", name, "package.json"), "utf8")).version,
    );
  const bumpedBy = (change) => {
    const before = versions();
    writeFileSync(join(copy, ".changeset/trial.md"), `---\n${change}\n---\n\nA trial.\n`);
    run(copy, tool("changeset"), "version");
    expect(existsSync(join(copy, ".changeset/trial.md"))).toBe(false);
    return names.filter((_, at) => versions()[at] !== before[at]);
  };
  bumpedBy('"packetloom": patch');
  expect(bumpedBy('"@packetloom/core": minor')).toEqual(["core"]);
  expect(bumpedBy('"@packetloom/report": major')).toEqual(["cli", "report", "sweep"]);
});
