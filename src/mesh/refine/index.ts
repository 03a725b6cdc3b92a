import { InputError } from "../../common/errors.ts";
import { formatCount } from "../../common/format.ts";
import { type BuildOptions, buildMesh } from "../build.ts";
import { curvedFaces } from "../curves/curves.ts";
import { DisplacementList } from "../curves/displacement.ts";
import { MAX_CELLS } from "../limits.ts";
import type { Cells, FaceGroup, Mesh, RawMesh } from "../mesh.ts";
import { NumberList } from "../readers/lists.ts";
import { SHAPES } from "../shapes.ts";
import { type Child, FACE_SPLITS, SPLITS } from "./children.ts";
import { CurvedParent } from "./curved-parent.ts";
import { Midpoints } from "./midpoints.ts";

/** How many cells one becomes; a pyramid becomes a few more. */
export const childCount = (dimension: number, times = 0): number => 2 ** (dimension * times);

/** Builds the mesh with every cell split at its edges' midpoints, this many times. A cell's children are consecutive. */
export function buildRefinedMesh(raw: RawMesh, times: number, options: BuildOptions): Mesh {
  const cellCount = raw.cellShapes.length * childCount(raw.dimension, times);
  if (times > 0 && cellCount > MAX_CELLS)
    throw new InputError(
      `mesh.refine = ${times} would give about ${cellCount.toPrecision(2)} cells, and the limit is ${formatCount(MAX_CELLS)}. Lower it.`,
    );
  const given = buildMesh(raw, options);
  let [mesh, { groups }] = [given, raw];
  for (let level = 0; level < times; level++) {
    const finer = split(mesh, groups);
    [mesh, { groups }] = [buildMesh(finer, options), finer];
  }
  // The user knows the cells and faces of the given mesh.
  return { ...mesh, notices: given.notices, doubts: given.doubts };
}

/** A tetrahedron's octahedron is cut round its shortest diagonal, so that no child is flatter than it need be. */
function childrenOf({ nodes, dimension }: Cells, shapeIndex: number, corners: number[]): Child[] {
  const splits = SPLITS[SHAPES[shapeIndex].name];
  if (splits.length === 1) return splits[0];
  const lengths = splits.map(
    ([
      {
        corners: [from, to],
      },
    ]) => {
      const sum = (ends: number[], axis: number): number =>
        nodes[corners[ends[0]] * dimension + axis] + nodes[corners[ends[1]] * dimension + axis];
      return Math.hypot(...[0, 1, 2].map((axis) => sum(from, axis) - sum(to, axis)));
    },
  );
  // Rounding must not break a tie, or like cells would have unlike children.
  const limit = (1 + 1e-6) * Math.min(...lengths);
  return splits[lengths.findIndex((length) => length <= limit)];
}

function split(mesh: Mesh, groups: FaceGroup[]): RawMesh {
  // Groups name the nodes as they were before seams were joined and thin walls cut.
  const cells = { ...mesh, ...mesh.unmended };
  const { dimension } = mesh;
  const midpoints = new Midpoints(cells);
  const [shapes, starts, cellNodes] = [
    new NumberList(Uint8Array),
    new NumberList(Int32Array),
    new NumberList(Int32Array),
  ];
  const curvedChildren: [CurvedParent, Child, number[]][] = [];
  starts.push(0);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const corners = [...cells.cellNodes.subarray(cells.cellNodeStart[cell], cells.cellNodeStart[cell + 1])];
    const curved = curvedFaces(mesh, cell);
    const points =
      curved &&
      corners.flatMap((node) => [...cells.nodes.subarray(node * dimension, (node + 1) * dimension)]);
    const parent =
      curved &&
      points &&
      new CurvedParent(SHAPES[mesh.cellShapes[cell]], points, curved, mesh.cellDiameters[cell]);
    for (const child of childrenOf(cells, mesh.cellShapes[cell], corners)) {
      const nodes = child.corners.map((mean) => {
        const parents = mean.map((corner) => corners[corner]);
        const known = midpoints.find(parents);
        return known >= 0 ? known : midpoints.add(parents, parent?.offsetOfMean(mean));
      });
      for (const node of nodes) cellNodes.push(node);
      shapes.push(child.shapeIndex);
      starts.push(cellNodes.length);
      if (parent) curvedChildren.push([parent, child, nodes]);
    }
  }
  const nodes = midpoints.nodes.view();
  const list = new DisplacementList(nodes, dimension);
  for (const [parent, child, corners] of curvedChildren) parent.curveChild(child, corners, list);
  return {
    dimension,
    nodes,
    cellShapes: shapes.view(),
    cellNodeStart: starts.view(),
    cellNodes: cellNodes.view(),
    groups: groups.map((group) => splitGroup(group, midpoints)),
    displacements: list.displacements,
    notices: [],
  };
}

/** A group lists a face's corners in any order. Those of a quadrilateral that no edge joins are opposite. */
function inTurn(corners: number[], midpoints: Midpoints): number[] {
  if (corners.length < 4) return corners;
  const [first, ...others] = corners;
  const isApart = (node: number): number => Number(midpoints.find([first, node]) < 0);
  const [next, last, opposite] = others.sort((a, b) => isApart(a) - isApart(b));
  return [first, next, opposite, last];
}

/** What is no face of the mesh is left out. */
function splitGroup({ name, faceNodeStart, faceNodes }: FaceGroup, midpoints: Midpoints): FaceGroup {
  const [starts, nodes] = [new NumberList(Int32Array), new NumberList(Int32Array)];
  starts.push(0);
  for (let face = 0; face + 1 < faceNodeStart.length; face++) {
    const corners = inTurn([...faceNodes.subarray(faceNodeStart[face], faceNodeStart[face + 1])], midpoints);
    for (const part of FACE_SPLITS[corners.length] ?? []) {
      const found = part.map((mean) => midpoints.find(mean.map((corner) => corners[corner])));
      if (found.includes(-1)) continue;
      for (const node of found) nodes.push(node);
      starts.push(nodes.length);
    }
  }
  return { name, faceNodeStart: starts.view(), faceNodes: nodes.view() };
}
