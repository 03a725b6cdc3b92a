// Compiling each case's kernels takes too long for npm test.
import { test } from "vitest";
import { expectStoredNorms, NAMES } from "./norms.js";

const TOLERANCE = 1e-3;
/** Here rounding tips a choice of stencils, beside a shock or at a flat point. ST03's cross flow is all noise. */
const WIDER = { ep02: 1e-2, st03: 0.1 };

test.each(NAMES)("%s, shortened, gives its stored norms on the GPU", (name) =>
  expectStoredNorms(name, "gpu", { relative: WIDER[name] ?? TOLERANCE, absolute: 2e-6 }),
);
