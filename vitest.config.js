import { defineConfig } from "vitest/config";

// Dawn does not survive in worker threads that come and go, so each file gets a process.
export default defineConfig({
  test: {
    include: ["tests/**/*.test.js"],
    pool: "forks",
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
