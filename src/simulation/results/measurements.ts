import { cellLevels } from "../../adapt/leaf-problem.ts";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { fieldStride, type NamedFields, toFields } from "../../case/prepare/units.ts";
import type { Measures } from "../../engine/backend.ts";
import { type Friction, frictionOn } from "../../engine/measure/friction.ts";
import { type SideLoad, sideLoads } from "../../engine/measure/side-loads.ts";
import { isAveraging, meansOf } from "../../engine/measure/time-sums.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Reports } from "../../scheme/reports/reports.ts";
import { integralCount, reportedExpressions } from "../../scheme/reports/reports.ts";
import { timeScale } from "../../scheme/time/step-bounds.ts";
import type { Stepper } from "../stepping/stepper.ts";
import { type Coefficients, coefficientsOf } from "./coefficients.ts";
import { allSides, presentCase } from "./present-case.ts";

export interface Measurements extends Pick<Measures, "totals" | "residuals"> {
  /** In the case's units, under the names of the history's columns. */
  columns: Record<string, number>;
  /** The force of the gas on each of `output.forces`: its pressure, and any friction. */
  forces: Record<string, number[]>;
  /** Of the same, if the case has a `[reference]`. */
  coefficients?: Record<string, Coefficients>;
}

const AXES = ["x", "y", "z"];

export async function takeMeasurements(given: PreparedCase, stepper: Stepper): Promise<Measurements> {
  // Totals need no mesh, and that of the leaves takes time to make.
  const needsMesh = given.probeCells.length + given.forceSides.size + given.flowSides.size > 0;
  const prepared = needsMesh ? presentCase(given, stepper) : given;
  const { problem, probeCells, forceSides, flowSides } = prepared;
  const sides = allSides(forceSides);
  const measures = await stepper.measure(probeCells, sides, allSides(flowSides));
  const frictions = frictionOn(problem, sides, measures.sideStates, stepper.now.time);
  const { forces, coefficients } = forcesOf(prepared, sideLoads(problem, sides, measures), frictions);
  const columns: Record<string, number> = {
    ...(stepper.grid && { cells: stepper.grid.cellCount }),
    ...totals(problem, measures),
    ...probeColumns(prepared, measures.cellStates),
    ...flowColumns(prepared, measures.sideFlows),
  };
  for (const [name, force] of Object.entries(forces)) {
    for (const [axis, component] of force.entries()) columns[`force_${name}_${AXES[axis]}`] = component;
  }
  for (const [name, ofBoundary] of Object.entries(coefficients ?? {})) {
    for (const [key, value] of Object.entries(ofBoundary)) columns[`${key}_${name}`] = value;
  }
  return { columns, forces, coefficients, totals: measures.totals, residuals: measures.residuals };
}

const volumeUnit = ({ scales, mesh }: Problem): number => scales.length ** (mesh.radii ? 3 : mesh.dimension);

/** The equations' own, and then `output.integrals`. */
function totals(problem: Problem, measures: Measures): Record<string, number> {
  const { scales, equations, reports } = problem;
  const volume = volumeUnit(problem);
  return Object.fromEntries([
    ...equations.totals.map(({ name, kind, unit }) => [
      name,
      measures.totals[name] * unit(scales) * (kind === "integral" ? volume : 1),
    ]),
    ...Object.keys(reports?.integrals ?? {}).map((name, i) => [name, measures.integrals[i] * volume]),
  ]);
}

function flowColumns({ problem, flowSides }: PreparedCase, flows: Float64Array): Record<string, number> {
  const unit =
    (problem.equations.quantities[0].unit(problem.scales) * volumeUnit(problem)) / timeScale(problem);
  let end = 0;
  return Object.fromEntries(
    Array.from(flowSides, ([name, { length }]) => {
      end += length;
      return [`flow_${name}`, unit * flows.subarray(end - length, end).reduce((sum, flow) => sum + flow, 0)];
    }),
  );
}

/** What `output.fields` adds to a snapshot, from each cell's row of means. */
function reportedFields(reports: Reports, means: Float64Array): NamedFields {
  const { length: count } = reportedExpressions(reports);
  return Object.fromEntries(
    Object.keys(reports.fields).map((name, i) => [
      name,
      new Float64Array(means.length / count).map(
        (_, cell) => means[cell * count + integralCount(reports) + i],
      ),
    ]),
  );
}

function probeColumns({ problem, probeCells }: PreparedCase, states: Float64Array): Record<string, number> {
  const fields = toFields(problem, states);
  const columns: Record<string, number> = {};
  for (let probe = 0; probe < probeCells.length; probe++) {
    for (const quantity of problem.equations.quantities) {
      const name = quantity.axis === undefined ? quantity.name : quantity.key;
      columns[`probe${probe + 1}_${name}`] =
        fields[quantity.name][fieldStride(quantity) * probe + (quantity.axis ?? 0)];
    }
  }
  return columns;
}

/** `loads` and `frictions` are of the sides of each of `output.forces` in turn. */
function forcesOf(
  { problem: { mesh }, forceSides, reference }: PreparedCase,
  loads: SideLoad[],
  frictions: Friction[] | undefined,
): Pick<Measurements, "forces" | "coefficients"> {
  // Round a ring, radial friction cancels as pressure does.
  const onSides = loads.map(({ force, area }, row) =>
    force.map((part, axis) =>
      mesh.radii && axis === 1 ? 0 : part + (frictions?.[row].stress[axis] ?? 0) * area,
    ),
  );
  let end = 0;
  const boundaries = [...forceSides].map(([name, { length }]) => {
    end += length;
    return { name, loads: loads.slice(end - length, end), forces: onSides.slice(end - length, end) };
  });
  const byName = <Value>(of: (boundary: (typeof boundaries)[number]) => Value): Record<string, Value> =>
    Object.fromEntries(boundaries.map((boundary) => [boundary.name, of(boundary)]));
  return {
    forces: byName(({ forces }) =>
      AXES.slice(0, mesh.dimension).map((_, axis) => forces.reduce((sum, force) => sum + force[axis], 0)),
    ),
    coefficients:
      reference &&
      byName(({ loads, forces }) => ({
        ...coefficientsOf(reference, loads, forces),
        // A ring's moments cancel too.
        ...(mesh.radii && { cm: 0 }),
      })),
  };
}

/** The current fields and, from `output.average-from` on, each one's mean as `NAME-mean`. */
export const fieldsWithMeans = async (stepper: Stepper): Promise<NamedFields> =>
  (await captureFields(stepper))();

/** Reads what those need of the back end, and returns what works them out, however far it has gone on. */
export async function captureFields(stepper: Stepper): Promise<() => NamedFields> {
  const { state, sums, time } = await stepper.runState();
  const { problem, grid } = stepper;
  const { reports } = problem;
  const reported = Object.keys(reports?.fields ?? {}).length > 0 ? await stepper.backend.means() : undefined;
  return () => {
    const fields: NamedFields = {
      ...toFields(problem, state),
      ...(grid && { level: cellLevels(grid) }),
      ...(reports && reported && reportedFields(reports, reported)),
    };
    if (!isAveraging(problem, time)) return fields;
    const means = sums ? toFields(problem, meansOf(problem, sums, time), true) : toFields(problem, state);
    for (const [name, values] of Object.entries(means)) fields[`${name}-mean`] = values;
    return fields;
  };
}
