import type { Sampler } from "../../expression/evaluate.ts";
import { BATCH } from "../../expression/evaluate.ts";
import { distance } from "../../mesh/geometry/geometry.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES, type ShapeName } from "../../mesh/shapes.ts";

/** Halving ends once this many boxes are cut, so that any feature's outline has about as many pieces, whatever its size. */
const ENOUGH_BOXES: Record<ShapeName, number> = {
  tri: 32,
  quad: 48,
  tet: 16,
  hex: 250,
  prism: 120,
  pyramid: 60,
};
const MAX_LEVEL = 12;
/** By dimension: a feature that cuts fewer cells is searched one level finer, since each cell holds much of it. */
const SMALL_FEATURE = [0, 0, 24, 80];
/** A box is cut if its values span this fraction of the cell's. A smooth function's span halves with each level. */
const CUT = 0.3;
/** A rule that is right to this fraction of the cell's span stays: on a smooth function it is the more exact. */
const CLOSE_ENOUGH = 3e-4;
/** Points keep this far inside the cell, so that a jump along its face is not seen. */
const INSET = 1e-9;

type Rule = [position: number, weight: number][];
/** Its ends catch what merely clips a box. */
const SIMPSON: Rule = [
  [0, 1 / 6],
  [0.5, 4 / 6],
  [1, 1 / 6],
];
const GAUSS: Rule = [
  [0.5 - Math.sqrt(1 / 12), 0.5],
  [0.5 + Math.sqrt(1 / 12), 0.5],
];

/** For each box: its volume, and then for each output its integral less the base's, its least value and its greatest. */
type Sums = Float64Array;

/** Averages over one cell at a time, by halving the boxes that a jump cuts. It takes the cell with straight sides. */
class Subdivider {
  private readonly mesh: Mesh;
  private readonly sampler: Sampler;
  private readonly floors: number[];
  private readonly stride: number;
  /** By axis, the coefficients of 1, a, b, ab, c, ac, bc and abc in the map from the unit cube. */
  private readonly map = new Float64Array(24);
  private readonly weights = new Float64Array(BATCH);
  private readonly jacobian = new Float64Array(9);
  private base: Float64Array = new Float64Array();

  constructor(mesh: Mesh, sampler: Sampler, floors: number[]) {
    this.mesh = mesh;
    this.sampler = sampler;
    this.floors = floors;
    this.stride = 1 + 3 * floors.length;
  }

  /** Changes `average`, which holds a rule's, if the cell is `unresolved` or turns out to hold a jump. */
  refine(cell: number, average: Float64Array, isUnresolved: boolean, isSmall: boolean): void {
    const { dimension, cellShapes } = this.mesh;
    const { name, corners, cubeCorners } = SHAPES[cellShapes[cell]];
    const { stride } = this;
    const firstLevel =
      1 + Number(dimension + 1 < corners.length) + Number(isSmall && name !== "hex" && name !== "prism");
    const enough = ENOUGH_BOXES[name] * (isSmall ? 4 : 1);
    this.placeOn(cell, cubeCorners);
    this.base = average;
    const total = new Float64Array(stride);
    const spans = this.floors.slice();
    let [boxes, size] = [[0, 0, 0], 1];
    for (let level = 1; boxes.length > 0; level++) {
      size /= 2;
      boxes = halved(boxes, size, dimension);
      if (level < firstLevel) continue;
      const sums = this.integrate(boxes, size, SIMPSON);
      spans.forEach((span, output) => {
        let [low, high] = [Infinity, -Infinity];
        for (let at = 2 + 3 * output; at < sums.length; at += stride)
          [low, high] = [Math.min(low, sums[at]), Math.max(high, sums[at + 1])];
        spans[output] = Math.max(span, CUT * (high - low));
      });
      const cut: number[] = [];
      for (let box = 0, at = 0; at < sums.length; box += 3, at += stride) {
        if (spans.some((span, output) => sums[at + 3 + 3 * output] - sums[at + 2 + 3 * output] > span))
          cut.push(boxes[box], boxes[box + 1], boxes[box + 2]);
        else for (let i = 0; i < stride; i++) total[i] += sums[at + i];
      }
      // A smooth cell has no cut box by now, and its rule did better.
      if (cut.length === 0 && !isUnresolved) return;
      boxes = cut;
      if (cut.length < 3 * enough && level < MAX_LEVEL) continue;
      this.integrate(cut, size, GAUSS).forEach((value, at) => {
        total[at % stride] += value;
      });
      break;
    }
    const changes = spans.map((_, output) => total[1 + 3 * output] / total[0]);
    const closeEnough = CLOSE_ENOUGH + 2 * curveShift(this.mesh, cell);
    if (changes.every((change, output) => Math.abs(change) <= (closeEnough * spans[output]) / CUT)) return;
    for (let output = 0; output < average.length; output++) average[output] += changes[output];
  }

  private placeOn(cell: number, corners: readonly number[]): void {
    const { nodes, cellNodes, cellNodeStart, dimension } = this.mesh;
    const { map } = this;
    for (let axis = 0, first = 0; axis < 3; axis++, first += 8) {
      for (let corner = 0; corner < 8; corner++) {
        const node = cellNodes[cellNodeStart[cell] + corners[corner % corners.length]];
        // A 2D cell is given unit depth.
        map[first + corner] = axis < dimension ? nodes[node * dimension + axis] : corner >> 2;
      }
      for (let bit = 1; bit < 8; bit *= 2)
        for (let term = 0; term < 8; term++) if (term & bit) map[first + term] -= map[first + term - bit];
    }
  }

  private integrate(boxes: number[], size: number, rule: Rule): Sums {
    const { sampler, weights, stride, base } = this;
    const depthRule: Rule = this.mesh.dimension === 3 ? rule : [[0, 1 / size]];
    const points = rule.length ** 2 * depthRule.length;
    const sums = new Float64Array((boxes.length / 3) * stride);
    const most = Math.floor(BATCH / points);
    for (let first = 0; 3 * first < boxes.length; first += most) {
      const count = Math.min(most, boxes.length / 3 - first);
      let point = 0;
      for (let box = 3 * first; box < 3 * (first + count); box += 3)
        for (const c of depthRule)
          for (const b of rule)
            for (const a of rule)
              this.place(
                point++,
                boxes[box] + size * a[0],
                boxes[box + 1] + size * b[0],
                boxes[box + 2] + size * c[0],
                size ** 3 * a[1] * b[1] * c[1],
              );
      sampler.run(point);
      for (let box = 0, at = first * stride; box < count; box++) {
        for (let i = box * points; i < (box + 1) * points; i++) sums[at] += weights[i];
        at++;
        for (let output = 0; output < base.length; output++, at += 3) {
          const values = sampler.outputs[output];
          let [sum, low, high] = [0, Infinity, -Infinity];
          for (let i = box * points; i < (box + 1) * points; i++) {
            sum += weights[i] * (values[i] - base[output]);
            if (values[i] < low) low = values[i];
            if (values[i] > high) high = values[i];
          }
          sums[at] = sum;
          sums[at + 1] = low;
          sums[at + 2] = high;
        }
      }
    }
    return sums;
  }

  private place(point: number, along: number, across: number, up: number, weight: number): void {
    const { map: m, jacobian: j, mesh } = this;
    const { inputs } = this.sampler;
    const a = INSET + (1 - 2 * INSET) * along;
    const b = INSET + (1 - 2 * INSET) * across;
    const c = INSET + (1 - 2 * INSET) * up;
    for (let axis = 0, at = 0; axis < 3; axis++, at += 8) {
      const byC = m[at + 4] + a * m[at + 5] + b * (m[at + 6] + a * m[at + 7]);
      j[3 * axis] = m[at + 1] + b * m[at + 3] + c * (m[at + 5] + b * m[at + 7]);
      j[3 * axis + 1] = m[at + 2] + a * m[at + 3] + c * (m[at + 6] + a * m[at + 7]);
      j[3 * axis + 2] = byC;
      if (axis < mesh.dimension)
        inputs[axis][point] = m[at] + a * m[at + 1] + b * (m[at + 2] + a * m[at + 3]) + c * byC;
    }
    const determinant =
      j[0] * (j[4] * j[8] - j[5] * j[7]) -
      j[1] * (j[3] * j[8] - j[5] * j[6]) +
      j[2] * (j[3] * j[7] - j[4] * j[6]);
    this.weights[point] = weight * determinant * (mesh.radii ? inputs[1][point] : 1);
  }
}

/** In diameters: how far curved sides move a cell's centroid. Straight ones misjudge an average by that much of its span. */
function curveShift({ curves, cellCentroids, cellDiameters, dimension }: Mesh, cell: number): number {
  const [straight, curved] = [cellCentroids, curves?.centroids ?? cellCentroids].map((centroids) => [
    ...centroids.subarray(cell * dimension, (cell + 1) * dimension),
  ]);
  return distance(straight, curved) / cellDiameters[cell];
}

/** The boxes of this size within those twice as large. Each is its least corner. */
function halved(boxes: number[], size: number, dimension: number): number[] {
  const children: number[] = [];
  for (let at = 0; at < boxes.length; at += 3)
    for (let child = 0; child < 2 ** dimension; child++)
      children.push(
        boxes[at] + size * (child & 1),
        boxes[at + 1] + size * ((child >> 1) & 1),
        boxes[at + 2] + size * (child >> 2),
      );
  return children;
}

/** Mends the averages of the `unresolved` cells, and of those that share a node with one, which the feature may clip unseen. */
export function subdivide(
  mesh: Mesh,
  sampler: Sampler,
  unresolved: Uint8Array,
  floors: number[],
  averages: Float64Array,
): void {
  const { cellNodes, cellNodeStart } = mesh;
  const cornersOf = (cell: number): Int32Array =>
    cellNodes.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]);
  // The nodes of the unresolved cells, joined into features. A root holds minus its count of cells, and other nodes 0.
  const links = new Int32Array(mesh.nodes.length / mesh.dimension);
  const rootOf = (start: number): number => {
    let node = start;
    while (links[node] > 0) node = links[node] - 1;
    return node;
  };
  for (let cell = unresolved.indexOf(1); cell >= 0; cell = unresolved.indexOf(1, cell + 1)) {
    const [root, ...others] = [...new Set(cornersOf(cell).map(rootOf))].sort((a, b) => links[a] - links[b]);
    for (const other of others) [links[root], links[other]] = [links[root] + links[other], root + 1];
    links[root]--;
  }
  const subdivider = new Subdivider(mesh, sampler, floors);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let at = cellNodeStart[cell];
    while (at < cellNodeStart[cell + 1] && links[cellNodes[at]] === 0) at++;
    if (at < cellNodeStart[cell + 1])
      subdivider.refine(
        cell,
        averages.subarray(cell * floors.length, (cell + 1) * floors.length),
        unresolved[cell] === 1,
        -links[rootOf(cellNodes[at])] < SMALL_FEATURE[mesh.dimension],
      );
  }
}
