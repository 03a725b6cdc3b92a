import { describe, test } from "vitest";
import { INTEGRATORS } from "../../../src/scheme/time/integrators.ts";
import { expectNear } from "../../support/near.js";
import { testSteps } from "./step-checks.js";

const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const times = (a, b) => a.map((x, i) => x * b[i]);

/** Butcher's tableau: what each stage's input, and the result, hold of each stage's rate. */
function tableau(stages) {
  const kept = stages.findIndex(({ keepsSum }) => keepsSum);
  const outputs = stages.map(({ fromSum, fromRate, fromKept = 0 }, i) =>
    stages.map(
      ({ accumulate }, j) =>
        accumulate * (fromSum * (j <= i) + fromKept * (j <= kept)) + fromRate * (j === i),
    ),
  );
  const a = [stages.map(() => 0), ...outputs.slice(0, -1)];
  return { b: outputs.at(-1), c: stages.map(({ time }) => time), apply: (v) => a.map((row) => dot(row, v)) };
}

const GENERAL = Object.keys(INTEGRATORS).filter((name) => name !== "taylor6" && name !== "implicit");

test.each(GENERAL)("%s meets the conditions of third order, with each stage at its own time", (name) => {
  const { b, c, apply } = tableau(INTEGRATORS[name]);
  const ones = b.map(() => 1);
  expectNear(c, apply(ones));
  expectNear(
    [ones, c, times(c, c), apply(c)].map((tree) => dot(b, tree)),
    [1, 1 / 2, 1 / 3, 1 / 6],
  );
});

test.each(["rk4", "ssprk104"])("%s meets those of fourth order too", (name) => {
  const { b, c, apply } = tableau(INTEGRATORS[name]);
  const trees = [times(c, times(c, c)), times(c, apply(c)), apply(times(c, c)), apply(apply(c))];
  expectNear(
    trees.map((tree) => dot(b, tree)),
    [1 / 4, 1 / 8, 1 / 12, 1 / 24],
  );
});

test("taylor6 gives the exponential's series to the sixth power", () => {
  const { b, apply } = tableau(INTEGRATORS.taylor6);
  const powers = [b.map(() => 1)];
  while (powers.length < 6) powers.push(apply(powers.at(-1)));
  expectNear(
    powers.map((tree) => dot(b, tree)),
    [1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720],
  );
});

describe("on the cpu back end", () => testSteps("cpu", 1e-12));
