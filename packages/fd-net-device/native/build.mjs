// Builds the addon, the creator and the sandbox for this machine: node build.mjs [FOLDER [COMPILER FLAGS...]]
// It needs only a C compiler, named by CC or else `cc`.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import headers from "node-api-headers";

const here = fileURLToPath(new URL(".", import.meta.url));
const [folder = join(here, "..", "prebuilds", `${process.platform}-${process.arch}`), ...extraFlags] =
  process.argv.slice(2);
const compiler = process.env.CC || "cc";
const FLAGS =
  "-std=gnu11 -O2 -Wall -Wextra -Werror -D_GNU_SOURCE -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2 -fstack-protector-strong -Wl,-z,relro,-z,now";
const newestSource = Math.max(
  ...readdirSync(here, { recursive: true }).map((name) => statSync(join(here, name)).mtimeMs),
);

function build(name, sources, flags) {
  const target = join(folder, name);
  if ((statSync(target, { throwIfNoEntry: false })?.mtimeMs ?? 0) > newestSource) return;
  const draft = `${target}.${process.pid}`;
  const args = [
    ...FLAGS.split(" "),
    ...flags,
    ...extraFlags,
    ...sources.map((source) => join(here, source)),
    "-o",
    draft,
  ];
  if (spawnSync(compiler, args, { stdio: "inherit" }).status !== 0) process.exit(1);
  renameSync(draft, target);
}

// The rest of Packetloom does not need these, so a machine that cannot build them is no failure.
if (process.platform !== "linux") {
  console.error("fd-net-device works on Linux only, so its native code is not built.");
} else if (spawnSync(compiler, ["--version"]).status !== 0) {
  console.error(`There is no C compiler named ${compiler}, so fd-net-device's native code is not built.`);
} else {
  mkdirSync(folder, { recursive: true });
  build(
    "addon.node",
    ["addon.c", "reader.c", "interface.c", "headers.c", "cut.c", "join.c"],
    ["-shared", "-fPIC", "-pthread", "-fvisibility=hidden", "-DNAPI_VERSION=8", `-I${headers.include_dir}`],
  );
  build("creator", ["creator.c"], ["-fPIE", "-pie"]);
  build(
    "sandbox",
    ["main", "hold", "link", "relay"].map((name) => `sandbox/${name}.c`),
    ["-fPIE", "-pie", "-pthread"],
  );
}
