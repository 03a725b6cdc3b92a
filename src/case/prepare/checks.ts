import { dependsOn } from "../../expression/evaluate.ts";
import { parseExpression } from "../../expression/parse.ts";
import { stateReader } from "../../physics/index.ts";
import type { Problem } from "../../scheme/problem.ts";
import { valuesOf } from "../parse/state-sections.ts";
import { InputRanges } from "./input-ranges.ts";
import type { Setting } from "./setting.ts";

/** Ranges of its own keep the exact solution out of the scales. */
export function checkExact({
  case: { exact },
  mesh,
  equations,
  definitions,
  endTime,
  faults,
}: Setting): void {
  if (!exact) return;
  const [quantity] = equations.quantities;
  const expression = parseExpression(valuesOf(exact)[quantity.key] as string, definitions);
  const columns = [{ key: `exact.${quantity.key}`, quantity }];
  new InputRanges(mesh, faults).observeExpressions(columns, [expression], mesh.cellCentroids, [
    endTime,
    endTime,
  ]);
}

export function checkViscosity(
  scales: Problem["scales"],
  states: Float64Array,
  { equations, faults }: Setting,
): void {
  const { viscosity, library, dimension, variableCount } = equations;
  const stateOf = stateReader(equations);
  for (let cell = 0; viscosity && cell < states.length / variableCount; cell++) {
    const fault = viscosity.fault(
      library.f64("specific_state")(stateOf(states, cell))[dimension + 1],
      scales,
    );
    if (!fault) continue;
    faults.add(...fault);
    faults.throwIfAny();
  }
}

export function checkRepresentable(
  scales: Problem["scales"],
  state: Float64Array,
  { faults }: Setting,
): void {
  if (Number.isFinite(scales.velocity) && state.every((value) => Number.isFinite(Math.fround(value)))) return;
  faults.add("initial", "the values span too many orders of magnitude to compute with. Check their units.");
  faults.throwIfAny();
}

/** Left at 1, it would give air in SI units a temperature of 84,000. */
export function checkGasConstant({ case: checked, equations: { viscosity }, faults }: Setting): void {
  const usesTemperature =
    (viscosity && dependsOn(viscosity.law, "t")) || checked.boundary.some(({ T }) => T !== undefined);
  if (usesTemperature && !checked.equations.given.includes("gas-constant"))
    faults.add(
      "equations.gas-constant",
      "is missing, and sets T = p / (rho · gas-constant). It is 287 for air in SI units; give 1 if T is p / rho.",
    );
}
