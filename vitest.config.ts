import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { bundlePage, PAGE_MODULE } from "./tools/page-bundle.js";

export default defineConfig({
  plugins: [
    {
      name: "page",
      resolveId: (id: string): string | undefined => (id === PAGE_MODULE ? id : undefined),
      load: (id: string): string | undefined => (id === PAGE_MODULE ? bundlePage().code : undefined),
    },
  ],
  // Tests see sibling packages' sources, with no build.
  ssr: { resolve: { conditions: ["@packetloom/source"] } },
  test: {
    include: ["**/test/**/*.test.ts"],
    setupFiles: [fileURLToPath(new URL("tools/test/seed-properties.ts", import.meta.url))],
    testTimeout: 120_000,
  },
});
