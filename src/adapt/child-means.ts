import type { CellQuadrature } from "../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { CellBasis } from "../reconstruction/fit/basis.ts";
import { REFERENCE_CORNERS, ReferenceFrame } from "../reconstruction/fit/reference-frame.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import { blankPatch, type Patch } from "./patch.ts";
import { splitPatch } from "./split.ts";

const NO_SHIFT = new Float64Array(3);

/**
 * For each function of a cell's basis, its means over the four `children`. Their own mean by volume is zero to rounding,
 * whatever the rule misses, so that splitting a cell conserves.
 */
export function childMeans(
  basis: CellBasis,
  frame: ReferenceFrame,
  quadrature: CellQuadrature,
  cell: number,
  children: Patch,
): Float64Array {
  const means = new Float64Array(4 * basis.unknowns);
  const excess = new Float64Array(basis.unknowns);
  let volume = 0;
  frame.placeOn(cell);
  for (let child = 0; child < 4; child++) {
    const part = children.cellVolumes[4 * cell + child] * (children.radii?.[4 * cell + child] ?? 1);
    quadrature.placeOnCell(children, 4 * cell + child);
    frame.mapPoints(quadrature.points, quadrature.count, NO_SHIFT, 0, quadrature.points);
    const own = basis.meansBy(quadrature);
    for (let row = 0; row < own.length; row++) {
      means[4 * row + child] = own[row];
      excess[row] += part * own[row];
    }
    volume += part;
  }
  for (let at = 0; at < means.length; at++) means[at] -= excess[at >> 2] / volume;
  return means;
}

/** Those of the regular cell, and so of its affine images. */
export function regularChildMeans(like: Mesh, plan: CellPlan, quadrature: CellQuadrature): Float64Array {
  const patch = blankPatch(like, Uint8Array.of(plan.shapeIndex));
  patch.nodes.set(REFERENCE_CORNERS[plan.shapeIndex]);
  return childMeans(new CellBasis(plan), new ReferenceFrame(patch), quadrature, 0, splitPatch(patch));
}
