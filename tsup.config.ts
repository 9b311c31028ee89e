import { existsSync } from "node:fs";
import { defineConfig } from "tsup";

/** Every package builds with this file, from its own folder. */
export default defineConfig({
  entry: ["src/index.ts", "src/node.ts", "src/main.ts"].filter((path) => existsSync(path)),
  format: "esm",
  target: "es2023",
  dts: true,
  sourcemap: true,
  clean: true,
  removeNodeProtocol: false,
});
