import { compileExpression } from "../expression/evaluate.ts";
import type { Givens, Library } from "../wgsl/library.ts";
import type { BoundaryPatch, Method } from "./problem.ts";
import { isCharacteristic, rulesOf } from "./problem.ts";

/** See smoothness.wgsl. At 0.02, TENO would trouble one in a hundred of the cells that pass in a shear layer. */
const MAX_HIGH_SHARE = 0.003;

/** See teno.wgsl. The ramp starts where a wave changes the density by about an eighth from cell to cell. */
const RAMP_JUMP_GAIN = 30;

function viscousGivens({ equations: { viscosity }, scales }: Method): Givens {
  if (!viscosity) return {};
  const law = compileExpression(viscosity.law);
  // A kernel that needs the law defines it, since it may bind tables.
  return { ...viscosity.givens(scales), viscosity_law: { wgsl: "", f64: (t: number) => law(0, 0, 0, t) } };
}

/** The pointwise functions of a method. `more` sizes them to a kind of cell or face. */
export function schemeLibrary(method: Method, more: Givens = {}): Library {
  const { equations, scheme } = method;
  const { variableCount, passiveUnits = [], advectionVelocity, isGas } = equations;
  const isTeno = scheme.type === "teno";

  const weights = isTeno && scheme.selection === "ramp" ? "ramp" : scheme.type;
  return equations.library.with({
    ...equations.fluxGivens(scheme.flux, scheme["low-mach"]),
    ...viscousGivens(method),
    ...(!scheme.positivity && { positivity_factor: "no_positivity" }),
    stencil_weights: `${weights}_weights`,
    // A boundary layer is as steep as a shock, and needs its order.
    RAMP_JUMP_GAIN: isGas && !equations.viscosity ? RAMP_JUMP_GAIN : 0,
    CUTOFF: scheme.cutoff,
    CENTRAL_WEIGHT: scheme["central-weight"],
    SMOOTHNESS_THRESHOLD: scheme["smoothness-threshold"],
    MAX_HIGH_SHARE: scheme.hybrid ? MAX_HIGH_SHARE : 0,
    threshold_sizes: isCharacteristic(method) ? "wave_sizes" : isGas ? "magnitudes" : "unit_sizes",
    variation: isCharacteristic(method) ? "gas_variation" : "own_variation",
    FLOW_VARIABLES: variableCount - passiveUnits.length,
    POOLED_THRESHOLD: scheme["pooled-threshold"],
    POOLED_VARIABLES:
      isTeno && isCharacteristic(method) && scheme["pooled-threshold"] > 0
        ? variableCount - passiveUnits.length
        : 0,
    IS_ADVECTED: advectionVelocity.length > 0,
    INPUT_COUNT: Math.max(1, advectionVelocity.length),
    ...more,
  });
}

/** The same for faces with this many Gauss points, on a boundary if there is a `patch`. */
export function faceLibrary(method: Method, patch: BoundaryPatch | undefined, points: number): Library {
  const { boundaryGivens, fluxGivens, advectionVelocity, isGas } = method.equations;
  if (!patch) return schemeLibrary(method, { POINTS: points });
  const rules = rulesOf(method.equations, patch);
  return schemeLibrary(method, {
    // `low-mach` would take away the damping of the normal velocity, without which sound grows in one-sided fits.
    ...(!patch.isMirrored && fluxGivens(method.scheme.flux, false)),
    ...boundaryGivens(rules),
    boundary_value: rules.innerState ?? "face_value",
    IS_FACE_STATE: rules.innerState !== undefined,
    POINTS: points,
    INPUT_COUNT: Math.max(1, advectionVelocity.length + patch.values.length),
    CHECKS_OUTER_STATE: isGas && patch.values.length > 0,
  });
}
