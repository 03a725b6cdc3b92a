import { test } from "vitest";
import { CWENO, expectPaperFaceValues, WENO } from "../../flows/robustness/rough-gas.js";

test.each([
  ["cpu", "mixed", 12, { order: 5 }],
  ["cpu", "tets", 3, { order: 3 }],
  ["cpu", "mixed", 10, CWENO],
  ["cpu", "triangles", 10, WENO],
])("the %s back end gives the paper's face values on %s of h = 1/%i, with %j", expectPaperFaceValues);
