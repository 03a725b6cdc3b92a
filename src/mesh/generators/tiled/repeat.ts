import type { RawMesh } from "../../mesh.ts";
import { sideName } from "../box.ts";
import { uniformGroup, uniformMesh } from "../raw-mesh.ts";
import { type Copy, combinations, indexAmong } from "./axis.ts";
import type { Master } from "./master.ts";

/** The whole mesh, in units of h, numbered tile by tile. */
export function repeatMaster(master: Master): RawMesh {
  const { axes } = master;
  const dimension = axes.length;
  const { nodes, pieceStart } = repeatNodes(master);
  const tiles = master.tiles.map((tile) => orderCorners(master, tile));
  const tileFaces = tiles.map((tile) => wallFaces(master, tile));
  const slabCounts = axes.map(({ seams }) => seams.length + 1);
  const placed = combinations(axes.map(({ slabCopies }) => slabCopies)).map((slabs) => ({
    tile: indexAmong(
      slabCounts,
      slabs.map(({ of }) => of),
    ),
    // Each period adds two segments.
    pieceShift: indexAmong(
      copyCounts(master),
      slabs.map(({ periods }) => 2 * periods),
    ),
  }));
  const { pieces, places } = locateNodes(master);
  const cellNodes = new Int32Array(placed.reduce((total, { tile }) => total + tiles[tile].length, 0));
  const names = [...axes.flatMap((_, axis) => [sideName(axis, 0), sideName(axis, 1)]), "cutout"];
  const faceNodes = names.map((): number[] => []);
  let filled = 0;
  for (const { tile, pieceShift } of placed) {
    const corners = tiles[tile];
    for (let at = 0; at < corners.length; at++)
      cellNodes[filled++] = pieceStart[pieces[corners[at]] + pieceShift] + places[corners[at]];
    for (const { group, face } of tileFaces[tile])
      for (const node of face) faceNodes[group].push(pieceStart[pieces[node] + pieceShift] + places[node]);
  }
  const groups = names.map((name, group) => uniformGroup(name, faceNodes[group], dimension));
  return uniformMesh(dimension === 2 ? "tri" : "tet", nodes, cellNodes, groups);
}

function copyCounts({ axes }: Master): number[] {
  return axes.map(({ segmentCopies }) => segmentCopies.length);
}

function repeatNodes({ axes, points, pieceStart: masterStart }: Master): {
  nodes: Float64Array;
  pieceStart: Int32Array;
} {
  const dimension = axes.length;
  const segmentCounts = axes.map(({ segments }) => segments.length);
  const pieces: Copy[][] = combinations(axes.map(({ segmentCopies }) => segmentCopies));
  const sources = pieces.map((piece) =>
    indexAmong(
      segmentCounts,
      piece.map(({ of }) => of),
    ),
  );
  const pieceStart = new Int32Array(pieces.length + 1);
  for (const [piece, source] of sources.entries())
    pieceStart[piece + 1] = pieceStart[piece] + masterStart[source + 1] - masterStart[source];
  const nodes = new Float64Array(dimension * pieceStart[pieces.length]);
  for (const [piece, source] of sources.entries()) {
    const from = dimension * (masterStart[source] - pieceStart[piece]);
    for (const [axis, { shift }] of pieces[piece].entries()) {
      for (
        let at = dimension * pieceStart[piece] + axis;
        at < dimension * pieceStart[piece + 1];
        at += dimension
      )
        nodes[at] = points[from + at] + shift;
    }
  }
  return { nodes, pieceStart };
}

/** For each node of the master: its piece among those of the whole mesh, before any shift, and its place in it. */
function locateNodes(master: Master): { pieces: Int32Array; places: Int32Array } {
  const { axes, originals, pieceStart } = master;
  const pieces = new Int32Array(originals.length);
  const places = new Int32Array(originals.length);
  for (const [piece, segments] of combinations(axes.map(({ segments }) => [...segments.keys()])).entries()) {
    pieces.fill(indexAmong(copyCounts(master), segments), pieceStart[piece], pieceStart[piece + 1]);
    for (let node = pieceStart[piece]; node < pieceStart[piece + 1]; node++)
      places[node] = node - pieceStart[piece];
  }
  return { pieces, places };
}

/** Orders each cell's corners by position, keeping its orientation, so that congruent cells of different tiles agree. */
function orderCorners({ axes, points }: Master, tile: Int32Array): Int32Array {
  const dimension = axes.length;
  const precedes = (a: number, b: number): boolean => {
    let axis = 0;
    while (axis < dimension - 1 && points[dimension * a + axis] === points[dimension * b + axis]) axis++;
    return points[dimension * a + axis] < points[dimension * b + axis];
  };
  const ordered = tile.slice();
  const swap = (a: number, b: number): void => {
    [ordered[a], ordered[b]] = [ordered[b], ordered[a]];
  };
  for (let first = 0; first < ordered.length; first += dimension + 1) {
    const last = first + dimension;
    for (let place = first; place < last - 1; place++) {
      let least = place;
      for (let other = place + 1; other <= last; other++)
        if (precedes(ordered[other], ordered[least])) least = other;
      if (least === place) continue;
      swap(place, least);
      swap(last - 1, last);
    }
  }
  return ordered;
}

/** The faces of a tile that lie on walls. The groups are the box's sides, then the cutout. */
function wallFaces({ axes, points, pinned }: Master, tile: Int32Array): { group: number; face: number[] }[] {
  const dimension = axes.length;
  const faces = [];
  for (let first = 0; first < tile.length; first += dimension + 1) {
    for (const [axis, { walls }] of axes.entries()) {
      const held = [...tile.subarray(first, first + dimension + 1)].filter(
        (node) => pinned[dimension * node + axis],
      );
      if (held.length < dimension) continue;
      for (const [index, wall] of walls.entries()) {
        const face = held.filter((node) => points[dimension * node + axis] === wall);
        const end = [0, walls.length - 1].indexOf(index);
        if (face.length === dimension) faces.push({ group: end < 0 ? 2 * dimension : 2 * axis + end, face });
      }
    }
  }
  return faces;
}
