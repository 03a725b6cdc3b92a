import type { FaceGroup, RawMesh } from "../mesh.ts";
import { sideName } from "./box.ts";
import { uniformGroup, uniformMesh } from "./raw-mesh.ts";

/** Stacks a layer of prisms on the triangles of `base` between each two of the ascending `levels` of z. */
export function extrudeTriangles(base: RawMesh, levels: number[]): RawMesh {
  const perLevel = base.nodes.length / 2;
  const layerCount = levels.length - 1;
  const nodes = new Float64Array(3 * perLevel * levels.length);
  for (let node = 0; node < nodes.length / 3; node++) {
    nodes[3 * node] = base.nodes[2 * (node % perLevel)];
    nodes[3 * node + 1] = base.nodes[2 * (node % perLevel) + 1];
    nodes[3 * node + 2] = levels[Math.floor(node / perLevel)];
  }
  /** Each run of `size` nodes at the bottom of a layer, followed by the same at its top. */
  const sweep = (list: Int32Array, size: number): Int32Array => {
    const swept = new Int32Array(2 * list.length * layerCount);
    for (let entry = 0; entry < swept.length / 2; entry++) {
      const at = 2 * entry - (entry % size);
      swept[at] = list[entry % list.length] + perLevel * Math.floor(entry / list.length);
      swept[at + size] = swept[at] + perLevel;
    }
    return swept;
  };
  const lid = (end: number): FaceGroup =>
    uniformGroup(
      sideName(2, end),
      base.cellNodes.map((node) => node + end * layerCount * perLevel),
      3,
    );
  const walls = base.groups.map(({ name, faceNodes }) => uniformGroup(name, sweep(faceNodes, 2), 4));
  return uniformMesh("prism", nodes, sweep(base.cellNodes, 3), [...walls, lid(0), lid(1)]);
}
