import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { MAIN, node, scratch } from "../../../support/runs.js";

const newFolder = scratch();
const hydra = (rank) => ({ PMI_RANK: `${rank}`, PMI_SIZE: "2", MPI_LOCALRANKID: `${rank}` });

/** Starts each rank by itself, to see what each one says. */
function onTwoRanks(...args) {
  const env = (rank) => ({ ...process.env, ...hydra(rank), TENO_MPI: "./no-such-library.so" });
  return Promise.all([0, 1].map((rank) => node([MAIN, ...args], { env: env(rank) }).ended));
}

const SILENT = { code: 0, stdout: "", stderr: "" };

test("without an MPI library, one rank says so and none writes", async () => {
  const out = newFolder();
  const [first, second] = await onTwoRanks("run", "sod", "--out", out);
  expect(first.code).toBe(1);
  expect(first.stderr).toMatch(/^error: .*no MPI library loads.*TENO_MPI.*\n$/);
  expect(second).toMatchObject(SILENT);
  expect(existsSync(out)).toBe(false);
});

test.each([
  ["cases", 0, /khi/],
  ["run sod --stepz", 2, /unknown option/],
])("teno %s is left to rank 0", async (line, code, text) => {
  const [first, second] = await onTwoRanks(...line.split(" "));
  expect(first.code).toBe(code);
  expect(first.stdout + first.stderr).toMatch(text);
  expect(second).toMatchObject(SILENT);
});
