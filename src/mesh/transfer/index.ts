import { sweepAt } from "../geometry/revolved.ts";
import type { Mesh } from "../mesh.ts";
import { BoxTree } from "../search/box-tree.ts";
import { type CellValues, Gradients } from "./gradients.ts";
import { Overlap } from "./overlap.ts";
import { cellBox, Simplices } from "./simplices.ts";

/** A smaller share of a cell may be rounding, which would misplace its centroid. */
const SLIVER = 1e-9;
/** Two meshes of one curved boundary part by less than this fraction of a cell's length. */
const REACH = 0.25;
/** Two meshes of one region may share this much less than all of it, by the chords of curved boundaries. */
export const MAX_GAP = 0.05;

export interface Transfer {
  values: Float64Array;
  /** The volume that both meshes cover. */
  sharedVolume: number;
  /** The cells that lie well outside the source, and so got no values. */
  outside: number[];
}

function boxTree(mesh: Mesh, margin: number): BoxTree {
  const boxes = new Float64Array(6 * mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) cellBox(mesh, cell, margin, boxes, 6 * cell);
  return new BoxTree(boxes);
}

/**
 * Carries cell averages to another mesh, to second order. Each cell gets the mean of the source's linear functions
 * over the parts that it shares with their cells, so integrals over the shared region are kept.
 */
export function transfer(source: CellValues, target: Mesh): Transfer {
  const { width } = source;
  const gradients = new Gradients(source);
  const tree = boxTree(source.mesh, 0);
  const [own, other] = [new Simplices(target), new Simplices(source.mesh)];
  const overlap = new Overlap(target.dimension);
  const values = new Float64Array(width * target.cellCount);
  const box = new Float64Array(6);
  const missed: number[] = [];
  let sharedVolume = 0;
  for (let cell = 0; cell < target.cellCount; cell++) {
    let [covered, weights] = [0, 0];
    own.placeOn(cell);
    cellBox(target, cell, 0, box, 0);
    tree.forEachMeeting(box, (candidate) => {
      if (covered > (1 - SLIVER) * own.volume) return;
      other.placeOn(candidate);
      overlap.find(own, other);
      const { volume, moment } = overlap;
      if (volume <= SLIVER * Math.min(own.volume, other.volume)) return;
      const row = gradients.at(candidate, moment[0] / volume, moment[1] / volume, moment[2] / volume);
      const weight = volume * sweepAt(target, moment[1] / volume);
      covered += volume;
      if (weight === 0) return;
      weights += weight;
      // A running mean, so that a uniform region is uniform to the bit.
      for (let i = 0, at = width * cell; i < width; i++, at++)
        values[at] += (weight / weights) * (row[i] - values[at]);
    });
    if (weights === 0) missed.push(cell);
    sharedVolume += weights;
  }
  return { values, sharedVolume, outside: copyNearest(source, target, missed, values) };
}

/** Gives cells just beyond the source's boundary the values of its nearest cell. Returns the others. */
function copyNearest(
  { mesh, values, width }: CellValues,
  target: Mesh,
  cells: number[],
  out: Float64Array,
): number[] {
  if (cells.length === 0) return cells;
  const { dimension } = mesh;
  const tree = boxTree(mesh, REACH);
  const box = new Float64Array(6);
  return cells.filter((cell) => {
    let [nearest, least] = [-1, Infinity];
    for (let axis = 0; axis < dimension; axis++)
      box[axis] = box[axis + 3] = target.cellCentroids[cell * dimension + axis];
    tree.forEachMeeting(box, (candidate) => {
      let square = 0;
      for (let axis = 0; axis < dimension; axis++)
        square += (mesh.cellCentroids[candidate * dimension + axis] - box[axis]) ** 2;
      if (square < least) [nearest, least] = [candidate, square];
    });
    if (nearest >= 0) out.set(values.subarray(width * nearest, width * (nearest + 1)), width * cell);
    return nearest < 0;
  });
}
