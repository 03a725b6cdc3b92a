import type { RawMesh } from "../mesh.ts";
import { SHAPE_INDEX, SHAPES } from "../shapes.ts";
import { axisBreaks, boxContains, divideAxis, product, segmentCount, sideName, sum } from "./box.ts";
import { uniformGroup, uniformMesh } from "./raw-mesh.ts";
import type { BoxRegion } from "./spec.ts";

export function countCartesianCells({ box, cutout }: BoxRegion, h: number): number {
  const along = (breaks: readonly number[]): number =>
    sum(breaks.slice(1).map((high, index) => segmentCount(high - breaks[index], h)));
  const all = product(box.map((range, axis) => along(axisBreaks(range, cutout?.[axis]))));
  return cutout ? all - product(cutout.map(along)) : all;
}

/** Quads or hexahedra, x varying fastest, with grid lines along the cutout's faces. */
export function cartesianMesh(region: BoxRegion, h: number): RawMesh {
  const { box, cutout } = region;
  const shape = SHAPES[SHAPE_INDEX[box.length === 2 ? "quad" : "hex"]];
  const ticks = box.map((range, axis) => divideAxis(axisBreaks(range, cutout?.[axis]), h));
  const counts = ticks.map((axisTicks) => axisTicks.length - 1);
  const strides = ticks.map((_, axis) => product(counts.slice(0, axis).map((count) => count + 1)));
  const cornerOffsets = shape.corners.map((corner) => sum(corner.map((step, axis) => step * strides[axis])));
  const cutCells = cutout?.map(([low, high], axis) => [
    ticks[axis].indexOf(low) - 1,
    ticks[axis].indexOf(high),
  ]);
  const sides = box.flatMap((_, axis) =>
    [0, 1].map((end) => ({
      axis,
      end,
      offsets: cornerOffsets.filter((_, corner) => shape.corners[corner][axis] === end),
      faceNodes: [] as number[],
    })),
  );
  const cutoutFaces: number[] = [];
  const cellNodes = new Int32Array(countCartesianCells(region, h) * cornerOffsets.length);
  let filled = 0;
  forEachIndex(counts, (index) => {
    if (cutCells && boxContains(cutCells, index)) return;
    const first = index.reduce((node, step, axis) => node + step * strides[axis], 0);
    for (const offset of cornerOffsets) cellNodes[filled++] = first + offset;
    for (const { axis, end, offsets, faceNodes } of sides) {
      const beyond = index[axis] + 2 * end - 1;
      const outside = beyond < 0 || beyond === counts[axis];
      if (outside || (cutCells && boxContains(cutCells, index.with(axis, beyond)))) {
        for (const offset of offsets) (outside ? faceNodes : cutoutFaces).push(first + offset);
      }
    }
  });
  const faceSize = shape.faces[0].length;
  const groups = sides.map(({ axis, end, faceNodes }) =>
    uniformGroup(sideName(axis, end), faceNodes, faceSize),
  );
  groups.push(uniformGroup("cutout", cutoutFaces, faceSize));
  const mesh = uniformMesh(shape.name, gridNodes(ticks), cellNodes, groups);
  return cutout ? dropUnusedNodes(mesh) : mesh;
}

function forEachIndex(counts: number[], visit: (index: number[]) => void): void {
  const index = counts.map(() => 0);
  for (let left = product(counts); left > 0; left--) {
    visit(index);
    for (let axis = 0; axis < counts.length && ++index[axis] === counts[axis]; axis++) index[axis] = 0;
  }
}

function gridNodes(ticks: number[][]): Float64Array {
  const counts = ticks.map((axisTicks) => axisTicks.length);
  const nodes = new Float64Array(product(counts) * ticks.length);
  let filled = 0;
  forEachIndex(counts, (index) => {
    for (let axis = 0; axis < ticks.length; axis++) nodes[filled++] = ticks[axis][index[axis]];
  });
  return nodes;
}

function dropUnusedNodes(mesh: RawMesh): RawMesh {
  const { dimension, nodes, cellNodes, groups } = mesh;
  const numbers = new Int32Array(nodes.length / dimension);
  for (const node of cellNodes) numbers[node] = 1;
  let kept = 0;
  for (let node = 0; node < numbers.length; node++) {
    if (numbers[node] === 0) continue;
    nodes.copyWithin(kept * dimension, node * dimension, (node + 1) * dimension);
    numbers[node] = kept++;
  }
  for (const list of [cellNodes, ...groups.map((group) => group.faceNodes)]) {
    for (let entry = 0; entry < list.length; entry++) list[entry] = numbers[list[entry]];
  }
  return { ...mesh, nodes: nodes.slice(0, kept * dimension) };
}
