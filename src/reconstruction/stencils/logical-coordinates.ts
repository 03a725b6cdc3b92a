import { cross, unit } from "../../common/algebra.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { MIRRORED } from "../../mesh/periodic/mirrors.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { REFERENCE_CORNERS } from "../fit/reference-frame.ts";

/** By shape, then face of the regular cell: its centre, its normal, and two tangents for each corner, the first toward it. */
const FACES = SHAPES.map(({ dimension, faces }, shape) =>
  faces.map((face) => {
    const corners = face.map((corner) =>
      [0, 1, 2].map((axis) => (axis < dimension ? REFERENCE_CORNERS[shape][corner * dimension + axis] : 0)),
    );
    const centre = [0, 1, 2].map((axis) => corners.reduce((sum, x) => sum + x[axis], 0) / corners.length);
    const spokes = corners.map((corner) => unit(corner.map((x, axis) => x - centre[axis])));
    const normal = unit(dimension === 2 ? cross([0, 0, 1], spokes[0]) : cross(spokes[0], spokes[1]));
    return { centre, normal, tangents: spokes.map((spoke) => [spoke, cross(normal, spoke)]) };
  }),
);

/**
 * Lays out the cells that a walk meets as regular ones, face to face, in the first cell's reference space. Layers that
 * bend or grow then look even, so the nearest cells follow the layers and lie equally to both sides.
 */
export class LogicalCoordinates {
  private readonly mesh: Mesh;
  /** Nine per entry, by rows: the linear map from its regular cell to unfolded offsets. */
  readonly maps: Float64Array;

  constructor(mesh: Mesh, capacity: number) {
    this.mesh = mesh;
    this.maps = new Float64Array(9 * capacity);
  }

  /** Writes the offset of `entry`, which lies beyond `side` of the entry `from`. */
  place(entry: number, from: number, side: number, offsets: Float64Array): void {
    const { maps } = this;
    const { sideCells, cellShapes, cellSideStart, sideTwins, sideTwinCorners } = this.mesh;
    const faceOf = (end: number) => FACES[cellShapes[sideCells[end]]][end - cellSideStart[sideCells[end]]];
    const [near, far] = [faceOf(side), faceOf(sideTwins[side])];
    const [corner, turn] = sideTwinCorners[side] === MIRRORED ? [0, 1] : [sideTwinCorners[side], -1];
    const [[spoke, across], [farSpoke, farAcross]] = [near.tangents[0], far.tangents[corner]];
    const mapped = (at: number, [x, y, z]: number[]): number =>
      maps[at] * x + maps[at + 1] * y + maps[at + 2] * z;
    for (let row = 0; row < 3; row++) {
      const [before, after] = [9 * from + 3 * row, 9 * entry + 3 * row];
      const [out, along, over] = [mapped(before, near.normal), mapped(before, spoke), mapped(before, across)];
      for (let axis = 0; axis < 3; axis++)
        maps[after + axis] = along * farSpoke[axis] - out * far.normal[axis] + turn * over * farAcross[axis];
      offsets[3 * entry + row] =
        offsets[3 * from + row] + mapped(before, near.centre) - mapped(after, far.centre);
    }
  }
}
