import { defineConfig } from "vitest/config";

/** Other browsers, renderers and versions of Babylon. These need Debian, so `npm test` leaves them out. */
export default defineConfig({
  test: {
    include: ["test/platforms/**/*.test.ts"],
    globalSetup: "test/platforms/support/global-setup.ts",
    fileParallelism: false,
    testTimeout: 240_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
  },
});
