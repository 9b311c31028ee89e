// Plain JavaScript, since an install from git runs it with only Node at hand.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const { packageManager } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** The arguments with which npm runs the pinned pnpm. */
export const PNPM = ["exec", "--yes", "--prefer-offline", `--package=${packageManager}`, "--", "pnpm"];

/** Packs every package, which must be built, into `folder`, beside the overrides with which pnpm finds them. Returns each tarball's path by its package's name. */
export function packAll(folder) {
  const destination = resolve(folder);
  mkdirSync(destination, { recursive: true });
  for (const old of readdirSync(destination).filter((name) => /^packetloom-.*\.tgz$/.test(name)))
    rmSync(join(destination, old));
  execFileSync("npm", [...PNPM, "--filter", "./packages/*", "pack", "--pack-destination", destination], {
    cwd: ROOT,
    stdio: ["ignore", "ignore", "inherit"],
  });
  const tarballs = readdirSync(join(ROOT, "packages")).map((own) => {
    const { name, version } = JSON.parse(readFileSync(join(ROOT, "packages", own, "package.json"), "utf8"));
    return [name, join(destination, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`)];
  });
  const overrides = tarballs.map(([name, path]) => `  "${name}": ${JSON.stringify(`file:${path}`)}\n`);
  writeFileSync(join(destination, "pnpm-workspace.yaml"), `overrides:\n${overrides.join("")}`);
  return Object.fromEntries(tarballs);
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(Object.values(packAll(join(ROOT, "tarballs"))).join("\n"));
