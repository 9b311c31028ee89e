// Compares each package's public API with its report in api/. With --write, it rewrites the reports.
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "packetloom-api-"));

function agrees(name: string, entry: string): boolean {
  const projectFolder = join(ROOT, "packages", name);
  const mainEntryPointFilePath = join(projectFolder, "dist", `${entry}.d.ts`);
  if (!existsSync(join(projectFolder, "src", `${entry}.ts`))) return true;
  const quiet = { default: { logLevel: "none" as never } };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(projectFolder, "package.json"),
    configObject: {
      projectFolder,
      mainEntryPointFilePath,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          files: [mainEntryPointFilePath],
          compilerOptions: { module: "NodeNext", target: "ES2023", skipLibCheck: true, types: [] },
        },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFolder: join(ROOT, "api"),
        reportTempFolder: scratch,
        reportFileName: entry === "index" ? name : `${name}-${entry}`,
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    },
  });
  return Extractor.invoke(config, {
    localBuild: process.argv.includes("--write"),
    messageCallback: (message): void => {
      message.handled = message.messageId === "console-preamble";
    },
  }).succeeded;
}

const changed = readdirSync(join(ROOT, "packages")).filter((name) =>
  ["index", "node", "wireless"].map((entry) => agrees(name, entry)).includes(false),
);
rmSync(scratch, { recursive: true });
if (changed.length > 0) {
  console.error(
    `The public API of ${changed.join(", ")} has changed. If nothing released breaks, run: npm run api -- --write`,
  );
  process.exitCode = 1;
}
