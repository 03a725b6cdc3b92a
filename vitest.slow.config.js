import { defineConfig } from "vitest/config";

// The checks that are too slow for npm test.
export default defineConfig({
  test: {
    include: ["tests/**/*.slow.js"],
    pool: "forks",
    maxWorkers: "100%",
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
