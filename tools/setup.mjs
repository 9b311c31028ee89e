// Installs dependencies with the pinned pnpm and builds every package. With --to-run it leaves out what running does
// not need: the tools for checks, and type declarations. Plain JavaScript, since it runs before anything is installed.
// Says nothing on standard output, which belongs to what runs next.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const { packageManager } = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));

function step(title, command) {
  process.stderr.write(`${title}...\n`);
  const { status, stdout, stderr, error } = spawnSync(
    `npm exec --yes --prefer-offline --package=${packageManager} -- pnpm ${command}`,
    {
      cwd: root,
      shell: true,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe"],
      env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" },
    },
  );
  if (status !== 0) {
    process.stderr.write(`${stdout ?? ""}${stderr ?? ""}${error?.message ?? ""}\n${title} failed.\n`);
    process.exit(1);
  }
}

const isToRun = process.argv.includes("--to-run");
const projects = isToRun ? '--filter "!packetloom-tools"' : "";
// The build needs the development tools, also where NODE_ENV is "production".
step(
  "Installing dependencies",
  `install ${projects} --frozen-lockfile --prod=false --config.confirmModulesPurge=false`,
);
step("Building", `exec turbo run ${isToRun ? "build:js" : "build"}`);
