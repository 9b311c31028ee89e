import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** The name under which the report's source imports its page. The build and the tests both supply it. */
export const PAGE_MODULE = "virtual:page";

/** The report's script and styles as the text of a module, and the files that went into them. */
export function bundlePage(): { readonly code: string; readonly inputs: string[] } {
  const folder = fileURLToPath(new URL("../packages/report/", import.meta.url));
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: folder,
    entryPoints: ["page/main.ts", "page/style.css"],
    outdir: "out",
    write: false,
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
    conditions: ["@packetloom/source"],
    external: ["crypto"],
  });
  const [script, style] = [".js", ".css"].map((ending) =>
    JSON.stringify(outputFiles.find(({ path }) => path.endsWith(ending))?.text),
  );
  const used = Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.entries(inputs).filter(([, { bytesInOutput }]) => bytesInOutput > 0),
  );
  return {
    code: `export const script = ${script};\nexport const style = ${style};\n`,
    inputs: used.map(([path]) => path),
  };
}
