import { defineConfig } from "vitest/config";

// These tests need Open MPI, MPICH and METIS, so `npm test` leaves them to `npm run test:mpi`.
export default defineConfig({
  test: {
    include: ["tests/unit/node/mpi/*.launched.js"],
    pool: "forks",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
