import { test } from "vitest";
import { CWENO, expectPaperFaceValues, WENO } from "../../flows/robustness/rough-gas.js";

test.each([
  ["gpu", "triangles", 12, { order: 3 }],
  ["gpu", "mixed", 12, { order: 5 }],
  ["gpu", "tets", 3, { order: 3 }],
  ["gpu", "triangles", 10, CWENO],
  ["gpu", "triangles", 10, WENO],
])("the %s back end gives the paper's face values on %s of h = 1/%i, with %j", expectPaperFaceValues);
