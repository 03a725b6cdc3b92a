import { formatCount } from "../../common/format.ts";
import { parseExpression } from "../../expression/parse.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { boundaryDivisions } from "../boundaries/divisions.ts";
import type { EarlierState } from "../initial/earlier-state.ts";
import { type InitialData, initialAverages } from "../initial/initial.ts";
import { definitionsOf } from "../parse/definitions.ts";
import { Faults } from "../parse/faults.ts";
import { InputRanges } from "./input-ranges.ts";
import type { PreparedCase } from "./prepare.ts";
import { hasStraightenedCells } from "./reports.ts";
import { toSolverUnits } from "./units.ts";

/** A weak shock has this once it is spread over its few cells, and the ripples behind a strong one have less. */
const DEFAULT_THRESHOLD = 0.04;

/** Gives the problem what the case's `[adapt]` means on its mesh, if it has one. */
export function withAdaptation(
  prepared: PreparedCase,
  initial: InitialData | EarlierState | undefined,
): PreparedCase {
  const { case: checked, problem, primitiveRanges } = prepared;
  if (!checked.adapt) return prepared;
  const faults = new Faults(checked.source);
  const { levels, threshold = DEFAULT_THRESHOLD, where, "max-cells": maxCells } = checked.adapt;
  const { mesh, equations, endTime } = problem;
  const definitions = definitionsOf(checked);
  if (mesh.dimension === 3) faults.add("adapt.levels", "only a 2D mesh can adapt. Use mesh.refine.");
  if (mesh.transforms)
    faults.add(
      "adapt.levels",
      "a mesh whose periodic sides differ by a rotation cannot adapt. Use mesh.refine, or mesh the whole circle.",
    );
  if (problem.reports && hasStraightenedCells(problem))
    faults.add(
      "adapt.levels",
      "output.integrals and output.fields cannot follow levels in thin curved cells. Use mesh.refine, or teno plot on the snapshots.",
    );
  if (maxCells !== undefined && maxCells < mesh.cellCount)
    faults.add(
      "adapt.max-cells",
      `is less than the ${formatCount(mesh.cellCount)} cells that the mesh starts with. Raise it, or use a coarser mesh.`,
    );
  faults.throwIfAny();
  const initialOn = (cells: Mesh): Float64Array => {
    const inputRanges = new InputRanges(cells, faults);
    const setting = {
      case: checked,
      mesh: cells,
      equations,
      closedGroups: [],
      definitions,
      endTime,
      inputRanges,
      faults,
      notices: [],
    };
    const averages = initialAverages(setting, initial);
    faults.throwIfAny();
    return toSolverUnits(problem, averages as Float64Array);
  };
  const ranges = equations.isGas ? primitiveRanges.slice(1, 3) : primitiveRanges;
  const widest = Math.max(...ranges.map(([least, greatest]) => greatest - least));
  const adapt = {
    levels,
    threshold,
    maxCells,
    divisions: boundaryDivisions(checked, problem, levels),
    where: where === undefined ? undefined : parseExpression(where, definitions),
    featureRange: equations.isGas ? widest : widest || 1,
    initialOn: typeof initial === "object" && !("file" in initial) ? undefined : initialOn,
  };
  return { ...prepared, problem: { ...problem, adapt } };
}
