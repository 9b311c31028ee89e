// npm runs this when it installs the repository from git. It leaves a copy of the command that needs no workspace.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packAll, ROOT } from "./pack.mjs";

const home = join(ROOT, "standalone");
// npm sets this for its own install of a git dependency, and for nothing else.
const isFromGit = process.env._PACOTE_NO_PREPARE_ && !process.env.npm_config_user_agent?.startsWith("pnpm");

if (isFromGit && !existsSync(home)) {
  // Those of a global install would send ours there too.
  for (const setting of ["global", "prefix", "location"]) delete process.env[`npm_config_${setting}`];
  execFileSync(process.execPath, [join(ROOT, "tools/setup.mjs"), "--to-run"], { stdio: "inherit" });
  const tarballs = Object.values(packAll(join(ROOT, "tarballs")));
  mkdirSync(home);
  writeFileSync(join(home, "package.json"), "{}");
  execFileSync("npm", ["install", "--no-package-lock", "--no-audit", "--prefer-offline", ...tarballs], {
    cwd: home,
    stdio: "inherit",
  });
}
