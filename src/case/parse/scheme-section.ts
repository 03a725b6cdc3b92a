import type * as z from "zod";
import { FLUX_NAMES } from "../../physics/index.ts";
import {
  DEFAULT_SCHEME,
  PAPER_SCHEME,
  PAPER_STEPPING,
  type Scheme,
  STEADY_SCHEME,
} from "../../scheme/options.ts";
import type { Case } from "./schema.ts";
import type { Context } from "./state-sections.ts";
import { readTable } from "./table.ts";
import { above, choice, flag, numeric, whole } from "./value-types.ts";

function shapeOf({ definitions }: Context) {
  const threshold = numeric(
    { holds: (value) => value >= 0 && value <= 1e30, wording: "0 or more" },
    definitions,
  );
  return {
    type: choice("teno", "cweno", "weno", "linear"),
    order: numeric(whole(3, 7), definitions),
    variables: choice("characteristic", "conserved"),
    flux: choice(...FLUX_NAMES),
    "low-mach": flag,
    // The smoothest of a hexahedron's seven stencils has a fraction of 1/7 or more, and must pass.
    cutoff: numeric(above(0, 0.1), definitions),
    "central-weight": numeric(above(1, 1e30), definitions),
    limiter: choice("none", "extended-bounds", "range"),
    positivity: flag,
    selection: choice("cutoff", "ramp"),
    hybrid: flag,
    "smoothness-threshold": threshold,
    "pooled-threshold": threshold,
    "beta-unit": choice("volume", "edge"),
    "distance-weights": flag,
    "graded-distance": flag,
    "prism-cones": flag,
    "thin-layers": choice("straighten", "plain"),
    "mirror-walls": flag,
    "wall-constraint": flag,
    "open-boundary-taper": flag,
    "first-order-outflow": flag,
    "step-limits": flag,
  } satisfies Record<keyof Scheme, z.ZodType>;
}

/** The scheme with its fixed defaults, and the time section with what a preset adds to it. */
export function readScheme(
  input: unknown,
  time: Case["time"],
  context: Context,
): Pick<Case, "scheme" | "time"> {
  const { equations, faults } = context;
  const { preset, ...given } = readTable(
    "scheme",
    input,
    { preset: choice("paper"), ...shapeOf(context) },
    faults,
  );
  const scheme = {
    ...DEFAULT_SCHEME,

    ...(time.steady && STEADY_SCHEME),
    ...(preset && PAPER_SCHEME),
    ...given,
  };
  const stepping = preset && time.method !== "implicit" ? PAPER_STEPPING : undefined;
  const { cfl = stepping?.cfl, integrator = stepping?.integrator } = time;
  if (!scheme["step-limits"] && cfl === undefined)
    faults.add("scheme.step-limits", "is false, so nothing sizes the step. Give time.cfl.");
  if (scheme.limiter === "range" && equations && equations !== "advection")
    faults.add("scheme.limiter", '"range" is for advection. A gas\'s scalars keep their range without it.');
  return { scheme, time: { ...time, cfl, integrator } };
}
