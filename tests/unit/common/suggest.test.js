import { expect, test } from "vitest";
import { nearest } from "../../../src/common/suggest.ts";

test.each([
  ["a swap, which counts as one slip", "cfl", ["cxy", "clf"], "clf"],
  ["a letter too few, in other capitals", "ORDR", ["border", "order"], "order"],
  ["a synonym", "ln", ["sin", "log"], "log"],
  ["nothing near", "banana", ["order", "flux"], undefined],
  ["no word", "", ["p"], undefined],
])("the nearest word for %s", (_, word, known, expected) => {
  expect(nearest(word, known)).toBe(expected);
});
