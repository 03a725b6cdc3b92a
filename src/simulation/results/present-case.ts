import { leafProblem, shownProblem } from "../../adapt/leaf-problem.ts";
import { gatherCells, type Patch } from "../../adapt/patch.ts";
import { sidesOnRoots } from "../../adapt/problem-on.ts";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { findCells } from "../../mesh/search/locate.ts";
import type { Stepper } from "../stepping/stepper.ts";

/** The cell of a root that holds a point, or else the nearest. */
function leafCellAt(mesh: Patch, root: number, [x, y]: number[]): number {
  const first = mesh.roots.indexOf(root);
  const cells = Array.from({ length: mesh.roots.lastIndexOf(root) + 1 - first }, (_, i) => first + i);
  const [found] = findCells(gatherCells(mesh, [{ patch: mesh, cells }]), Float64Array.of(x, y, 0));
  const distance = (cell: number): number =>
    Math.hypot(mesh.cellCentroids[2 * cell] - x, mesh.cellCentroids[2 * cell + 1] - y);
  return found >= 0
    ? cells[found]
    : cells.reduce((best, cell) => (distance(cell) < distance(best) ? cell : best));
}

/** A case on the cells that it has now. Its initial state stays that of the roots. */
export function presentCase(prepared: PreparedCase, { grid }: Pick<Stepper, "grid">): PreparedCase {
  if (!grid) return prepared;
  const { mesh } = leafProblem(grid);
  const sidesOn = sidesOnRoots(mesh);
  const moved = (named: Map<string, Int32Array>) =>
    new Map(Array.from(named, ([name, sides]) => [name, sidesOn(sides)]));
  return {
    ...prepared,
    problem: shownProblem(grid),
    probeCells: prepared.probeCells.map((root, probe) =>
      leafCellAt(mesh, root, prepared.case.output.probes[probe]),
    ),
    forceSides: moved(prepared.forceSides),
    surfaceSides: moved(prepared.surfaceSides),
    flowSides: moved(prepared.flowSides),
  };
}

/** The sides of several boundaries, one after another. */
export const allSides = (named: Map<string, Int32Array>): Int32Array =>
  Int32Array.from([...named.values()].flatMap((sides) => [...sides]));
