// Compiling each case's kernels takes too long for npm test.
import { test } from "vitest";
import { expectStoredNorms, NAMES } from "./norms.js";

// Most cases agree to 1e-4. In the others, rounding tips a choice of stencils, beside a shock or at a flat point.
test.each(NAMES)("%s, shortened, gives its stored norms on the GPU", (name) =>
  expectStoredNorms(name, "gpu", { relative: 2e-2, absolute: 2e-6 }),
);
