import { defineConfig } from "vitest/config";

// No test is timed; these only end one that hangs.
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // Vitest leaves a core free by default, which on a two-core machine doubles the wait.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/browser/**"],
          // Loading the whole system again for each file would take longer than most files' tests.
          isolate: false,
          setupFiles: ["test/support/seed.ts"],
          ...timeouts,
        },
      },
      { test: { name: "browser", include: ["test/browser/**/*.test.ts"], ...timeouts } },
    ],
  },
});
