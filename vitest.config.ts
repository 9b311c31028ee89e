import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // Tests see sibling packages' sources, with no build.
  ssr: { resolve: { conditions: ["@packetloom/source"] } },
  test: {
    include: ["**/test/**/*.test.ts"],
    setupFiles: [fileURLToPath(new URL("tools/test/seed-properties.ts", import.meta.url))],
    testTimeout: 120_000,
  },
});
