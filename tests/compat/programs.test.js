// A script written against release 0.1.0 keeps working.
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/runs.js";
import { largestDifference } from "../support/solver.js";
import { installInto, outline, readAnswers } from "./survey.js";

test("the release's library script gets the same answers, under the same names", () => {
  const released = readAnswers().script;
  const { same, near, alike } = installInto(scratch()(), ROOT).script();
  const closeToNumbers = (_, value) => (typeof value === "number" ? expect.closeTo(value, 9) : value);
  expect(same).toMatchObject(JSON.parse(JSON.stringify(released.same), closeToNumbers));
  for (const [field, values] of Object.entries(released.near.last)) {
    const moved = largestDifference(values, released.same.first[field]);
    expect(largestDifference(values, near.last[field]), field).toBeLessThan(0.1 * moved);
  }
  // The release had one notice, that the script's strip of cells runs below its order, as it no longer does.
  const kept = released.alike.filter((path) => !path.includes(".notices[]"));
  expect(outline(alike)).toEqual(expect.arrayContaining(kept));
});
