import type { FaceGroup, RawMesh } from "../mesh.ts";
import { SHAPE_INDEX, SHAPES, type ShapeName } from "../shapes.ts";

/** A mesh whose cells all have one shape. Empty groups are left out. */
export function uniformMesh(
  shape: ShapeName,
  nodes: Float64Array,
  cellNodes: Int32Array,
  groups: FaceGroup[],
): RawMesh {
  const { dimension, corners } = SHAPES[SHAPE_INDEX[shape]];
  const cellCount = cellNodes.length / corners.length;
  return {
    dimension,
    nodes,
    cellShapes: new Uint8Array(cellCount).fill(SHAPE_INDEX[shape]),
    cellNodeStart: evenStarts(cellCount, corners.length),
    cellNodes,
    groups: groups.filter((group) => group.faceNodes.length > 0),
    notices: [],
  };
}

/** A group whose faces all have `cornerCount` nodes. */
export function uniformGroup(name: string, faceNodes: ArrayLike<number>, cornerCount: number): FaceGroup {
  const faceNodeStart = evenStarts(faceNodes.length / cornerCount, cornerCount);
  return { name, faceNodeStart, faceNodes: Int32Array.from(faceNodes) };
}

function evenStarts(count: number, stride: number): Int32Array {
  const starts = new Int32Array(count + 1);
  for (let index = 0; index <= count; index++) starts[index] = index * stride;
  return starts;
}
