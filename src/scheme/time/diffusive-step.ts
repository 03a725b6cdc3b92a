import { sideAreaVector, sideCentre } from "../../mesh/geometry/geometry.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Problem } from "../problem.ts";
import { INTEGRATORS, type Stage } from "./integrators.ts";

/** The fraction of the integrator's limit that a step may use. */
const MARGIN = 0.9;
/** The fastest decay over that of the two-point flux. Squares have the most, 1.32; simplices have up to 1.13. */
const FIT_GAIN = 1.35;
/** The stress round a ring adds this many times 1/r² to that sum. With two points to a face, its weights are larger. */
const hoopGain = (order: number): number => (order < 5 ? 2.5 : 1.25);
const SEARCH_STEP = 0.01;

/** What a step makes of y = 1, where Δt y′ = z y. */
function amplification(stages: readonly Stage[], z: number): number {
  let [state, sum, kept] = [1, 0, 0];
  for (const { accumulate, fromSum, fromRate, fromKept = 0, keepsSum } of stages) {
    const rate = z * state;
    sum += accumulate * rate;
    state = 1 + fromSum * sum + fromRate * rate + fromKept * kept;
    if (keepsSum) kept = sum;
  }
  return state;
}

/** The greatest Δt times a rate of decay at which the integrator is stable. */
export function decayLimit(integrator: Problem["integrator"]): number {
  let steps = 1;
  while (Math.abs(amplification(INTEGRATORS[integrator], -steps * SEARCH_STEP)) < 1) steps++;
  return (steps - 1) * SEARCH_STEP;
}

/**
 * For each cell, what diffusion adds to the inverse of its step, for unit diffusivity and in solver units. It is
 * Gershgorin's bound for the two-point flux, 2 Σ A / (V d), raised to cover the fits.
 */
export function diffusiveRates(
  { mesh, scales, scheme, integrator }: Problem,
  cells: Int32Array,
): Float64Array {
  const factor = (2 * FIT_GAIN * scales.length ** 2) / (MARGIN * decayLimit(integrator));
  return Float64Array.from(cells, (cell) => {
    let sum = 0;
    for (let side = mesh.cellSideStart[cell]; side < mesh.cellSideStart[cell + 1]; side++) {
      const twin = mesh.sideTwins[side];
      const distance = sideDepth(mesh, side) + sideDepth(mesh, twin < 0 ? side : twin);
      sum += Math.hypot(...sideAreaVector(mesh, side)) / distance;
    }
    if (mesh.radii) sum += (hoopGain(scheme.order) * mesh.cellVolumes[cell]) / mesh.radii[cell] ** 2;
    return (factor * sum) / mesh.cellVolumes[cell];
  });
}

/** How far its cell's centre lies behind a side, in the case's units. */
export function sideDepth(mesh: Mesh, side: number): number {
  const cell = mesh.sideCells[side];
  const vector = sideAreaVector(mesh, side);
  const moment = sideCentre(mesh, side).reduce(
    (sum, x, axis) => sum + (x - mesh.cellCentroids[cell * mesh.dimension + axis]) * vector[axis],
    0,
  );
  return Math.max(moment, MIN_DEPTH * mesh.cellVolumes[cell]) / Math.hypot(...vector);
}

/** Of the cell's volume over the side's area. A concave cell's centre may lie on a side, or beyond it. */
const MIN_DEPTH = 0.2;
