import { sideCentre } from "../../../src/mesh/geometry/geometry.ts";
import { latticeParts } from "./lattice.js";

/** All that a solver sees of a mesh, whatever the order of each cell's nodes. */
export function outline(mesh) {
  const rounded = (values) => Array.from(values, (value) => value.toFixed(10));
  return {
    nodes: [...mesh.nodes],
    shapes: [...mesh.cellShapes],
    volumes: rounded(mesh.cellVolumes),
    centroids: rounded(mesh.cellCentroids),
    boundaries: Array.from(mesh.boundaries, ([name, sides]) => [
      name,
      Array.from(sides, (side) => rounded(sideCentre(mesh, side)).join()).sort(),
    ]),
  };
}

export function sample(shape, counts = [2, 2, 1]) {
  const { points, cells, groups } = latticeParts(shape, counts);
  const { xmin, ...others } = groups;
  const moved = points.map((point) => point.map((x, axis) => x / 7 + 0.001 * axis + 0.01));
  return { points: moved, cells, groups: { "entrée–1": xmin, ...others } };
}
