import { curveMesh } from "./curves/curve-mesh.ts";
import { CellMeasurer } from "./geometry/measure.ts";
import type { Cells, Mesh, RawMesh } from "./mesh.ts";
import { joinPeriodicSides } from "./periodic/periodic.ts";
import type { Periodicity } from "./periodic/periodic-sides.ts";
import { type InnerFaceRules, mendRegions } from "./repair/mend.ts";
import { SHAPES } from "./shapes.ts";
import { sharedArray, sharedCopy } from "./shared-array.ts";
import { SourceLocations } from "./source-location.ts";
import { connectSides, doubtMarkedGroups, groupSides, noticeGroups } from "./topology/connect.ts";
import { FaceTable } from "./topology/face-table.ts";
import { validateCells } from "./validate.ts";

export interface BuildOptions {
  periodic?: readonly Periodicity[];
  /** What messages call a mesh that was not read from a file. */
  source?: string;
  /** With these, overlaps are refused, seams joined and thin walls cut. A generated mesh has none of them. */
  innerFaces?: InnerFaceRules;
}

/** Checks, orients, measures and connects a mesh, in time linear in its size. `raw` is left as it is. */
export function buildMesh(raw: RawMesh, { periodic = [], source, innerFaces }: BuildOptions = {}): Mesh {
  const locations = new SourceLocations(raw, source);
  validateCells(raw, locations);
  const mesh = allocateMesh(raw);
  const measurer = new CellMeasurer(mesh, locations);
  for (let cell = 0; cell < mesh.cellCount; cell++) measurer.measure(cell);
  const table = new FaceTable(mesh);
  connectSides(mesh, table, locations);
  const groups = groupSides(mesh, table, raw.groups);
  for (const [name, { outer }] of groups) if (outer.length > 0) mesh.boundaries.set(name, outer);
  const moved = joinPeriodicSides(mesh, periodic, locations);
  if (moved.size > 0) measureAgain(mesh, moved, measurer);
  keepOpenSides(mesh);
  const inner = new Map(Array.from(groups, ([name, group]) => [name, group.inner]));
  const walls = innerFaces?.thinWalls(mesh, inner) ?? new Set();
  noticeGroups(mesh, groups, walls);
  doubtMarkedGroups(mesh, raw, inner);
  if (innerFaces) {
    const merged = mendRegions(mesh, innerFaces, inner, walls, locations);
    if (merged.size > 0) measureAgain(mesh, merged, measurer);
    keepOpenSides(mesh);
  }
  if (raw.displacements?.length) curveMesh(mesh, raw.displacements);
  return mesh;
}

function keepOpenSides({ boundaries, sideTwins }: Mesh): void {
  for (const [name, sides] of boundaries) {
    const open = sides.filter((side) => sideTwins[side] < 0);
    if (open.length > 0) boundaries.set(name, sharedCopy(Int32Array, open));
    else boundaries.delete(name);
  }
}

function allocateMesh(raw: RawMesh): Mesh {
  const { dimension, cellShapes } = raw;
  const cellCount = cellShapes.length;
  const cellSideStart = sharedArray(Int32Array, cellCount + 1);
  for (let cell = 0; cell < cellCount; cell++) {
    cellSideStart[cell + 1] = cellSideStart[cell] + SHAPES[cellShapes[cell]].faces.length;
  }
  const sideCount = cellSideStart[cellCount];
  const sideCells = sharedArray(Int32Array, sideCount);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) sideCells[side] = cell;
  }
  return {
    dimension,
    nodes: sharedCopy(Float64Array, raw.nodes),
    cellShapes: sharedCopy(Uint8Array, cellShapes),
    cellNodeStart: sharedCopy(Int32Array, raw.cellNodeStart),
    cellNodes: sharedCopy(Int32Array, raw.cellNodes),
    cellCount,
    cellVolumes: sharedArray(Float64Array, cellCount),
    cellCentroids: sharedArray(Float64Array, cellCount * dimension),
    cellDiameters: sharedArray(Float64Array, cellCount),
    cellSideStart,
    sideCells,
    sideTwins: sharedArray(Int32Array, sideCount).fill(-1),
    sideTwinCorners: sharedArray(Uint8Array, sideCount),
    sideShifts: sharedArray(Uint8Array, sideCount),
    shifts: sharedArray(Float64Array, dimension),
    boundaries: new Map(),
    bounds: boundsOf(raw),
    notices: [...raw.notices],
    doubts: [...(raw.doubts ?? [])],
  };
}

/** Nodes that no cell uses do not count. */
function boundsOf({ dimension, nodes, cellNodes }: Cells): Mesh["bounds"] {
  const min = new Array<number>(dimension).fill(Infinity);
  const max = new Array<number>(dimension).fill(-Infinity);
  for (let at = 0; at < cellNodes.length; at++) {
    for (let axis = 0; axis < dimension; axis++) {
      const x = nodes[cellNodes[at] * dimension + axis];
      if (x < min[axis]) min[axis] = x;
      if (x > max[axis]) max[axis] = x;
    }
  }
  return { min, max };
}

function measureAgain(mesh: Mesh, moved: Set<number>, measurer: CellMeasurer): void {
  const isMoved = new Uint8Array(mesh.nodes.length / mesh.dimension);
  for (const node of moved) isMoved[node] = 1;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let at = mesh.cellNodeStart[cell];
    while (at < mesh.cellNodeStart[cell + 1] && !isMoved[mesh.cellNodes[at]]) at++;
    if (at < mesh.cellNodeStart[cell + 1]) measurer.measure(cell);
  }
  mesh.bounds = boundsOf(mesh);
}
