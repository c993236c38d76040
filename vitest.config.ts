import { defineConfig } from "vitest/config";

const IN_BROWSER = ["test/browser/**/*.test.ts", "test/package/install.test.ts"];

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "node",
          include: ["test/**/*.test.ts"],
          exclude: [...IN_BROWSER, "test/platforms/**"],
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: "browser",
          include: IN_BROWSER,
          globalSetup: "test/browser/support/global-setup.ts",
          // Software WebGL takes every core, so these files run one at a time, after the others.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 180_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 60_000, interval: 100 } },
        },
      },
    ],
  },
});
