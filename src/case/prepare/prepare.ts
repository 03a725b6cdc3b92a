import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/suggest.ts";
import { nodesOf } from "../../expression/evaluate.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Equations } from "../../physics/index.ts";
import { discretise } from "../../scheme/discretise.ts";
import type { Problem } from "../../scheme/problem.ts";
import { trapsSound } from "../../scheme/problem.ts";
import { samplePoints } from "../../scheme/samples.ts";
import { defaultThreshold } from "../../scheme/teno/threshold.ts";
import { measureFlatness } from "../../scheme/time/flatness.ts";
import { largestStep } from "../../scheme/time/step-bounds.ts";
import { findStepCaps } from "../../scheme/time/step-caps.ts";
import { resolveName } from "../boundaries/boundary-names.ts";
import { openDoubts } from "../boundaries/inner-faces.ts";
import { assignPatches } from "../boundaries/patches.ts";
import type { EarlierState } from "../initial/earlier-state.ts";
import { type InitialData, initialAverages, initialSampler } from "../initial/initial.ts";
import { definitionsOf } from "../parse/definitions.ts";
import { equationsOf } from "../parse/equations-section.ts";
import type { Faults } from "../parse/faults.ts";
import type { Case } from "../parse/schema.ts";
import { withRange } from "./advected-range.ts";
import { checkAxis, revolvedIfAsked } from "./axisymmetry.ts";
import { checkExact, checkGasConstant, checkRepresentable, checkViscosity } from "./checks.ts";
import { InputRanges } from "./input-ranges.ts";
import { precisionFault } from "./precision.ts";
import { locateProbes } from "./probes.ts";
import { type Reference, resolveReference } from "./reference.ts";
import { reportsOf, reportsPrecisionFault } from "./reports.ts";
import { withScalarRanges } from "./scalars.ts";
import type { Setting } from "./setting.ts";
import { smoothRanges } from "./smooth-ranges.ts";
import { checkBodyForce, sourceExpressions } from "./sources.ts";
import { askedIntegrator, bestIntegrator, withStepping } from "./stepping.ts";
import { toSolverUnits } from "./units.ts";
import { wallMirrors } from "./wall-mirrors.ts";

const SAMPLED_POINTS = 64;

export interface PreparedCase {
  case: Case;
  problem: Problem;
  /** Cell averages in solver units. */
  initialState: Float64Array;
  /** The least and the greatest that the case gives each primitive variable, in solver units. */
  primitiveRanges: number[][];
  /** Those of the quantities that the flow merely carries, in the case's units. */
  carriedRanges: Record<string, number[]>;
  /** The cell of each of `output.probes`. */
  probeCells: Int32Array;
  /** The sides of each of `output.forces`, `output.surface` and `output.flows`, by the name as the case writes it. */
  forceSides: Map<string, Int32Array>;
  surfaceSides: Map<string, Int32Array>;
  flowSides: Map<string, Int32Array>;
  reference?: Reference;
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
  carriedRanges: Record<string, number[]> = {},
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
  for (const doubt of openDoubts(checked, mesh, groupNames)) faults.add("mesh", doubt);
  checkAxis(setting, axisGroups);
  checkGasConstant(setting);
  if (equations.advectionVelocity.length === mesh.dimension)
    setting.inputRanges.observeAdvection(equations.advectionVelocity, setting.endTime);
  const averages = initialAverages(setting, initial);
  const patches = assignPatches(setting, { averages, isFromKeys: !initial });
  const integrator = askedIntegrator(setting, patches);
  const source = sourceExpressions(setting);
  checkBodyForce(setting);
  const probeCells = locateProbes(setting);
  const forceSides = namedSides("output.forces", output.forces, setting);
  const isSame = faults.has("output.forces") && output.surface.join() === output.forces.join();
  const surfaceSides = namedSides("output.surface", isSame ? [] : output.surface, setting);
  const flowSides = namedSides("output.flows", output.flows, setting);
  const reports = reportsOf(setting);
  const reference = resolveReference(setting, patches);
  checkExact(setting);
  for (const [key, range] of Object.entries(carriedRanges)) setting.inputRanges.widen(key, range);
  const ranged = withScalarRanges(setting, source);
  faults.throwIfAny();

  const scales = setting.inputRanges.scales(equations);
  const given = { mesh, equations: ranged, scheme: checked.scheme, endTime: setting.endTime, source, scales };
  const initialState = toSolverUnits(given, averages as Float64Array);
  checkRepresentable(scales, initialState, setting);
  checkViscosity(scales, initialState, setting);
  const ranges = smoothRanges(given, initialState);
  const hasJump = ranges.includes(undefined);
  const primitiveRanges = equations.quantities.map(({ key, unit }) =>
    setting.inputRanges.range(key).map((value) => value / unit(scales)),
  );
  const mirrors = checked.scheme["mirror-walls"]
    ? wallMirrors({ ...given, patches, isSteady: time.steady }, initialSampler(setting, initial))
    : [];
  const scheme = {
    "low-mach": !trapsSound({ equations, patches, mirrors }),
    "smoothness-threshold": defaultThreshold(equations, primitiveRanges),
    ...checked.scheme,
  };
  const unstepped = discretise({
    ...given,
    equations: scheme.limiter === "range" ? withRange(given, setting.inputRanges) : ranged,
    scheme,
    isSteady: time.steady,
    flatness: measureFlatness(mesh),
    averageFrom: output["average-from"],
    reports,
    patches,
    mirrors,
    integrator: "ssprk43",
    cfl: time.cfl ?? Infinity,
    isCflGiven: time.cfl !== undefined,
  });
  const inputs = [
    ...patches.map(({ values, sides }) => ({
      expressions: values,
      points: samplePoints(mesh, SAMPLED_POINTS, sides),
    })),
    {
      expressions: [...(source ?? []), ...(equations.gravity ?? []), ...equations.advectionVelocity],
      points: samplePoints(mesh, SAMPLED_POINTS),
    },
  ];
  const isDriven =
    nodesOf(
      inputs.flatMap(({ expressions }) => expressions),
      "t",
    ).size > 0;
  const isSmooth = !hasJump && (isDriven || ranges.some((range) => range !== 0));
  const stepped = withStepping(
    unstepped,
    integrator ?? bestIntegrator(unstepped, initialState, isSmooth),
    setting.notices,
  );
  const problem = {
    ...stepped,
    // The flow's own step may grow as the run goes on.
    stepCaps: isDriven
      ? findStepCaps(inputs, setting.endTime, 4 * largestStep(stepped, initialState))
      : undefined,
    precisionFault: precisionFault(stepped, initialState, primitiveRanges) ?? reportsPrecisionFault(stepped),
  };
  if (time.steady && output.every)
    setting.notices.push("output.every has no effect, since time stands still in a steady run.");
  return {
    case: checked,
    problem,
    initialState,
    primitiveRanges,
    carriedRanges: Object.fromEntries(
      carriedKeys(equations).map((key) => [key, setting.inputRanges.range(key)]),
    ),
    probeCells,
    forceSides,
    surfaceSides,
    flowSides,
    reference,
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

export const carriedKeys = ({ isGas, quantities, dimension }: Equations): string[] =>
  quantities.slice(isGas ? dimension + 2 : 0).map(({ key }) => key);
