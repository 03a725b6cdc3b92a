import { sideFace } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import { sharedArray } from "../shared-array.ts";

/**
 * Makes the nodes agree with the twins again, once the `changed` sides have been joined or parted. Round each of
 * their nodes, the cells that reach each other through faces get one node. Returns the nodes that have moved.
 */
export function renumberNodes(mesh: Mesh, changed: Iterable<number>): Set<number> {
  const { dimension, nodes, cellNodes } = mesh;
  const nodeCount = nodes.length / dimension;
  const isChanged = new Uint8Array(nodeCount);
  for (const side of changed) for (const corner of sideCorners(mesh, side)) isChanged[cellNodes[corner]] = 1;
  const leaders = linkCorners(mesh, isChanged);
  // Nodes keep their order. One that is merged into another drops out, and copies go to the end.
  const isKept = isChanged.map((flag) => 1 - flag);
  for (const leader of leaders.values()) isKept[cellNodes[leader]] = 1;
  const numbers = new Int32Array(nodeCount);
  let count = 0;
  for (let node = 0; node < nodeCount; node++) numbers[node] = isKept[node] ? count++ : -1;
  const leaderNumbers = new Map<number, number>();
  const isTaken = new Uint8Array(nodeCount);
  for (const leader of new Set(leaders.values())) {
    const node = cellNodes[leader];
    leaderNumbers.set(leader, isTaken[node] ? count++ : numbers[node]);
    isTaken[node] = 1;
  }
  mesh.nodes = sharedArray(Float64Array, count * dimension);
  mesh.cellNodes = sharedArray(Int32Array, cellNodes.length);
  const place = (number: number, node: number): void => {
    for (let axis = 0; axis < dimension; axis++)
      mesh.nodes[number * dimension + axis] = nodes[node * dimension + axis];
  };
  for (let node = 0; node < nodeCount; node++) if (isKept[node]) place(numbers[node], node);
  for (const [leader, number] of leaderNumbers) place(number, cellNodes[leader]);
  for (let corner = 0; corner < cellNodes.length; corner++)
    mesh.cellNodes[corner] = numbers[cellNodes[corner]];
  const moved = new Set<number>();
  for (const [corner, leader] of leaders) {
    mesh.cellNodes[corner] = leaderNumbers.get(leader) as number;
    if (cellNodes[corner] !== cellNodes[leader]) moved.add(mesh.cellNodes[corner]);
  }
  return moved;
}

/** A side's corners, as places in `cellNodes`. */
function sideCorners(mesh: Mesh, side: number): number[] {
  const start = mesh.cellNodeStart[mesh.sideCells[side]];
  return sideFace(mesh, side).map((corner) => start + corner);
}

/** For each corner at a changed node, the corner that leads its set: the one with the lowest node. */
function linkCorners(mesh: Mesh, isChanged: Uint8Array): Map<number, number> {
  const { cellNodes, cellNodeStart, cellSideStart, sideTwins, sideShifts } = mesh;
  const parents = new Map<number, number>();
  const leaderOf = (corner: number): number => {
    for (
      let parent = parents.get(corner) ?? corner;
      parent !== corner;
      parent = parents.get(corner) ?? corner
    ) {
      const grandparent = parents.get(parent) ?? parent;
      parents.set(corner, grandparent);
      corner = grandparent;
    }
    return corner;
  };
  const found: number[] = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const before = found.length;
    for (let at = cellNodeStart[cell]; at < cellNodeStart[cell + 1]; at++)
      if (isChanged[cellNodes[at]]) found.push(at);
    if (found.length === before) continue;
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      if (sideTwins[side] < side || sideShifts[side] > 0) continue;
      const theirs = sideCorners(mesh, sideTwins[side]);
      sideCorners(mesh, side).forEach((corner, at) => {
        if (!isChanged[cellNodes[corner]]) return;
        const own = leaderOf(corner);
        const other = leaderOf(theirs.at(mesh.sideTwinCorners[side] - at) as number);
        if (cellNodes[own] <= cellNodes[other]) parents.set(other, own);
        else parents.set(own, other);
      });
    }
  }
  return new Map(found.map((corner) => [corner, leaderOf(corner)]));
}
