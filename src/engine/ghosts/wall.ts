import { faceRules } from "../../mesh/geometry/face-quadrature.ts";
import { sideFace } from "../../mesh/geometry/geometry.ts";
import type { Extrapolation } from "../../reconstruction/fit/wall-constraint.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import type { Domain } from "../domain.ts";

/**
 * A local index after the ghosts, which stencils name as they do any cell. Before each stage it is filled with the state
 * of `base`, whose vector v becomes `matrix` · v + `direction` Σ `gains` · (a source's vector − v).
 */
export interface WallGhost {
  localIndex: number;
  base: number;
  /** 3 × 3, by rows. */
  matrix: Float64Array;
  direction: Float64Array;
  /** Local indices, and three numbers for each. */
  sources: Int32Array;
  gains: Float64Array;
}

/** The length of an engine's tables of states. */
export const localCount = (problem: Problem, domain: Domain): number =>
  domain.cells.length + problem.wallSides.length;

/** Returns what makes the wall ghost of a wall face: its cell's state, less the mean flow that the fit leaves through it. */
export function wallGhostMaker(
  problem: Problem,
  domain: Domain,
): (extrapolation: Extrapolation) => WallGhost {
  const ruleOf = wallGhostRules(problem);
  return (extrapolation) => {
    const { cell, face, sources } = extrapolation;
    return {
      ...ruleOf(extrapolation),
      localIndex:
        domain.cells.length + sortedIndex(problem.wallSides, problem.mesh.cellSideStart[cell] + face),
      base: domain.localIndices[cell],
      sources: sources.map((source) => domain.localIndices[source]),
    };
  };
}

/** All of that but the local indices. */
export function wallGhostRules(
  problem: Problem,
): (extrapolation: Extrapolation) => Pick<WallGhost, "matrix" | "direction" | "gains"> {
  const { mesh, scheme } = problem;
  const rules = faceRules(scheme.order);
  const sidePoints = rules.map((rule) => new SidePoints(problem, rule));
  return ({ cell, face, sources, weights }) => {
    const side = mesh.cellSideStart[cell] + face;
    const kind = sideFace(mesh, side).length - 2;
    sidePoints[kind].placeOn(side);
    const { areas } = sidePoints[kind];
    const direction = new Float64Array(3);
    const gains = new Float64Array(3 * sources.length);
    rules[kind].weights.forEach((weight, point) => {
      for (let axis = 0; axis < 3; axis++) {
        const area = weight * areas[3 * point + axis];
        direction[axis] += area;
        for (let j = 0; j < sources.length; j++)
          gains[3 * j + axis] -= area * weights[point * sources.length + j];
      }
    });
    const size = Math.hypot(...direction);
    for (const values of [direction, gains]) for (let i = 0; i < values.length; i++) values[i] /= size;
    return {
      matrix: new Float64Array(9).map(
        (_, i) => Number(i % 4 === 0) - direction[Math.floor(i / 3)] * direction[i % 3],
      ),
      direction,
      gains,
    };
  };
}

/** Each zone's wall ghosts are those of its own cells, so they read no more than its stencils do. */
export function wallGhostsByZone({ zoneCount, runs }: Domain, wallGhosts: WallGhost[]): WallGhost[][] {
  const zones: WallGhost[][] = Array.from({ length: zoneCount }, () => []);
  for (const { zone, start, count } of runs) {
    for (const ghost of wallGhosts)
      if (ghost.base >= start && ghost.base < start + count) zones[zone].push(ghost);
  }
  return zones;
}

/** Where a value stands in an ascending list. */
export function sortedIndex(values: Int32Array, value: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
