import { schemeLibrary } from "../scheme/functions.ts";
import type { AdaptiveProblem } from "../scheme/problem.ts";
import type { Givens, Library } from "../wgsl/library.ts";

/** The pointwise functions of levels.wgsl. `more` sizes them. */
export function levelLibrary(problem: AdaptiveProblem, more: Givens = {}): Library {
  const { scheme, adapt, equations } = problem;
  // CWENO's weights need the β of a polynomial that only its faces form.
  const type = scheme.type === "cweno" ? "teno" : scheme.type;
  return schemeLibrary(
    { ...problem, scheme: { ...scheme, type, positivity: true } },
    {
      ...(equations.isGas
        ? {
            pooling_sizes: "magnitudes",
            carrying_average: "carrying",
            turned: "turned_gas",
            sharpness: "gas_sharpness",
          }
        : {
            pooling_sizes: "unit_sizes",
            carrying_average: "whole_average",
            turned: "unturned",
            sharpness: "advected_sharpness",
          }),
      ...(!equations.keepsRange && { keep_in_range: "any_value" }),
      FEATURE_RANGE: adapt.featureRange,
      ...more,
    },
  );
}
