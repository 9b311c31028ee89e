import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";
import { bundlePage, PAGE_MODULE } from "./tools/page-bundle.js";

/** These keep pace with the wall clock, so they run last and one at a time. */
const REAL_TIME = [
  "packages/fd-net-device/test/*.test.ts",
  "packages/cli/test/exec-*.test.ts",
  "packages/core/test/realtime.test.ts",
  "examples/test/emulation-examples.test.ts",
];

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
    projects: [
      {
        extends: true,
        test: {
          name: "simulation",
          include: ["**/test/**/*.test.ts"],
          exclude: [...defaultExclude, ...REAL_TIME],
          maxWorkers: Math.max(2, availableParallelism() - 1),
        },
      },
      {
        extends: true,
        test: { name: "real-time", include: REAL_TIME, maxWorkers: 1, sequence: { groupOrder: 1 } },
      },
    ],
    setupFiles: [fileURLToPath(new URL("tools/test/seed-properties.ts", import.meta.url))],
    testTimeout: 120_000,
  },
});
