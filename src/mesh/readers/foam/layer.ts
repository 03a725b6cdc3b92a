import { SHAPE_INDEX } from "../../shapes.ts";
import { ElementList } from "../lists.ts";
import type { Patch } from "./poly-mesh.ts";

/** A node may miss the front or back by this fraction of the thickness. */
const FLATNESS = 1e-3;

export interface PolyMesh {
  coordinates: Float64Array;
  faces: ElementList;
  owners: Int32Array;
  cellCount: number;
  patches: Patch[];
}

/**
 * The 2D mesh that one layer of cells between `empty` patches stands for: its back faces as cells, and the back
 * edges of its other patches. Undefined if it is no such layer along any axis.
 */
export function flattenLayer(mesh: PolyMesh): { cells: ElementList; faces: ElementList } | undefined {
  if (!mesh.patches.some(({ type }) => type === "empty")) return undefined;
  for (const axis of [2, 1, 0]) {
    const isBack = backNodes(mesh.coordinates, axis);
    const layer = isBack && cutBack(mesh, isBack);
    if (layer) return layer;
  }
  return undefined;
}

/** Which nodes lie at the least level along an axis, if all the others lie at the greatest. */
function backNodes(coordinates: Float64Array, axis: number): Uint8Array | undefined {
  const levels = new Float64Array(coordinates.length / 3).map((_, node) => coordinates[3 * node + axis]);
  const least = levels.reduce((found, x) => Math.min(found, x), Infinity);
  const most = levels.reduce((found, x) => Math.max(found, x), -Infinity);
  const slack = FLATNESS * (most - least);
  if (levels.some((x) => x > least + slack && x < most - slack)) return undefined;
  const isBack = new Uint8Array(levels.length);
  for (let node = 0; node < levels.length; node++) isBack[node] = Number(levels[node] <= least + slack);
  return isBack;
}

function cutBack(mesh: PolyMesh, isBack: Uint8Array): { cells: ElementList; faces: ElementList } | undefined {
  const backFaces = new Int32Array(mesh.cellCount).fill(-1);
  const faces = new ElementList();
  const { nodes, nodeStart } = mesh.faces;
  for (const [label, { type, start, end }] of mesh.patches.entries()) {
    for (let face = start; face < end; face++) {
      const size = nodeStart.values[face + 1] - nodeStart.values[face];
      let count = 0;
      for (let at = nodeStart.values[face]; at < nodeStart.values[face + 1]; at++)
        count += isBack[nodes.values[at]];
      if (count === 2 && size === 4) {
        for (const node of mesh.faces.nodesOf(face)) if (isBack[node]) faces.nodes.push(node);
        faces.close(0, label, face);
      } else if (type !== "empty" || (count !== 0 && count !== size)) return undefined;
      else if (count === size) backFaces[mesh.owners[face]] = face;
    }
  }
  if (backFaces.includes(-1)) return undefined;
  const cells = new ElementList();
  backFaces.forEach((face, cell) => {
    const corners = mesh.faces.nodesOf(face);
    for (const node of corners) cells.nodes.push(node);
    cells.close(corners.length === 3 ? SHAPE_INDEX.tri : SHAPE_INDEX.quad, 0, cell);
  });
  return { cells, faces };
}
