import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/suggest.ts";
import { parseExpression } from "../../expression/parse.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { stateReader } from "../../physics/index.ts";
import { discretise } from "../../scheme/discretise.ts";
import type { Scheme } from "../../scheme/options.ts";
import type { Problem } from "../../scheme/problem.ts";
import { defaultThresholds } from "../../scheme/teno/thresholds.ts";
import { measureFlatness } from "../../scheme/time/flatness.ts";
import { resolveName } from "../boundaries/boundary-names.ts";
import { assignPatches } from "../boundaries/patches.ts";
import type { EarlierState } from "../initial/earlier-state.ts";
import { type InitialData, initialAverages } from "../initial/initial.ts";
import { definitionsOf } from "../parse/definitions.ts";
import { equationsOf } from "../parse/equations-section.ts";
import type { Faults } from "../parse/faults.ts";
import type { Case } from "../parse/schema.ts";
import { checkBodyForce, sourceExpressions } from "../parse/source-section.ts";
import { valuesOf } from "../parse/state-sections.ts";
import { keepsItsRange, withRange } from "./advected-range.ts";
import { axisWarnings, revolvedIfAsked } from "./axisymmetry.ts";
import { InputRanges } from "./input-ranges.ts";
import { locateProbes } from "./probes.ts";
import { withScalarRanges } from "./scalars.ts";
import type { Setting } from "./setting.ts";
import { smoothRanges } from "./smooth-ranges.ts";
import { bestIntegrator, withStepping } from "./stepping.ts";
import { toSolverUnits } from "./units.ts";

export interface PreparedCase {
  case: Case;
  problem: Problem;
  /** Cell averages in solver units. */
  initialState: Float64Array;
  /** The cell of each of `output.probes`. */
  probeCells: Int32Array;
  /** The sides of each of `output.forces` and `output.surface`, by the name as the case writes it. */
  forceSides: Map<string, Int32Array>;
  surfaceSides: Map<string, Int32Array>;
  /** Things the user should hear, the mesh's among them. */
  notices: string[];
}

export interface CaseMesh {
  mesh: Mesh;
  /** Every group that the file or generator gave, periodic and interior ones too. */
  groupNames: string[];
  axisGroups?: string[];
}

export function prepareOnMesh(
  checked: Case,
  { mesh: built, groupNames, axisGroups }: CaseMesh,
  faults: Faults,
  initial?: InitialData | EarlierState,
): PreparedCase {
  const { time, output } = checked;
  const mesh = revolvedIfAsked(checked, built, faults);
  const equations = equationsOf(checked, mesh.dimension, faults);
  const setting: Setting = {
    case: checked,
    mesh,
    equations,
    closedGroups: groupNames.filter((name) => !mesh.boundaries.has(name)),
    definitions: definitionsOf(checked),
    endTime: time.steady ? 0 : time.end,
    inputRanges: new InputRanges(mesh, faults),
    faults,
    notices: [...checked.notices, ...mesh.notices],
  };
  setting.notices.push(...axisWarnings(setting, axisGroups));
  if (equations.advectionVelocity.length === mesh.dimension)
    setting.inputRanges.observeAdvection(equations.advectionVelocity, setting.endTime);
  const averages = initialAverages(setting, initial);
  const patches = assignPatches(setting);
  const source = sourceExpressions(setting);
  checkBodyForce(setting);
  const probeCells = locateProbes(setting);
  const forceSides = namedSides("output.forces", output.forces, setting);
  const isSame = faults.has("output.forces") && output.surface.join() === output.forces.join();
  const surfaceSides = namedSides("output.surface", isSame ? [] : output.surface, setting);
  checkExact(setting);
  const ranged = withScalarRanges(setting, source);
  faults.throwIfAny();

  const scales = setting.inputRanges.scales(equations);
  const given = { mesh, equations: ranged, scheme: checked.scheme, endTime: setting.endTime, source, scales };
  const initialState = toSolverUnits(given, averages as Float64Array);
  checkRepresentable(scales, initialState, setting);
  checkViscosity(scales, initialState, setting);
  const ranges = smoothRanges(given, initialState);
  const hasJump = ranges.includes(undefined);
  const scheme: Scheme = {
    limiter: hasJump && checked.scheme.type === "teno" && keepsItsRange(given) ? "range" : "none",
    ...defaultThresholds(given, initialState, ranges),
    ...checked.scheme,
  };
  const unstepped = discretise({
    ...given,
    equations: scheme.limiter === "range" ? withRange(given, setting.inputRanges) : ranged,
    scheme,
    localTimeSteps: time.steady,
    flatness: measureFlatness(mesh),
    averageFrom: output["average-from"],
    patches,
    integrator: "ssprk43",
    cfl: time.cfl ?? Infinity,
    isCflGiven: time.cfl !== undefined,
  });
  const isSmooth = !hasJump && ranges.some((range) => range !== 0);
  const problem = withStepping(
    unstepped,
    time.integrator ?? bestIntegrator(unstepped, initialState, isSmooth),
    setting.notices,
  );
  if ((output["average-from"] ?? -1) >= setting.endTime)
    setting.notices.push("output.average-from is not before time.end, so this run averages nothing.");
  if (time.steady && output.every)
    setting.notices.push("output.every has no effect, since time stands still in a steady run.");
  return {
    case: checked,
    problem,
    initialState,
    probeCells,
    forceSides,
    surfaceSides,
    notices: setting.notices,
  };
}

function namedSides(
  key: string,
  names: string[],
  { mesh, closedGroups, faults }: Setting,
): Map<string, Int32Array> {
  const boundaries = [...mesh.boundaries.keys()];
  const found = new Map<string, Int32Array>();
  for (const [index, name] of names.entries()) {
    faults.attempt(`${key}.${index}`, () => {
      const sides = mesh.boundaries.get(resolveName(name, [...boundaries, ...closedGroups], boundaries));
      if (!sides) throw new InputError(`${quote(name)} is periodic or inside the mesh. Name a boundary.`);
      found.set(name, sides);
    });
  }
  return found;
}

/** A survey of its own keeps the exact solution out of the scales. */
function checkExact({ case: { exact }, mesh, equations, definitions, endTime, faults }: Setting): void {
  if (!exact) return;
  const [quantity] = equations.quantities;
  const expression = parseExpression(valuesOf(exact)[quantity.key] as string, definitions);
  const columns = [{ key: `exact.${quantity.key}`, quantity }];
  new InputRanges(mesh, faults).observeExpressions(columns, [expression], mesh.cellCentroids, [
    endTime,
    endTime,
  ]);
}

function checkViscosity(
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

function checkRepresentable(scales: Problem["scales"], state: Float64Array, { faults }: Setting): void {
  if (Number.isFinite(scales.velocity) && state.every((value) => Number.isFinite(Math.fround(value)))) return;
  faults.add("initial", "the values span too many orders of magnitude to compute with. Check their units.");
  faults.throwIfAny();
}
