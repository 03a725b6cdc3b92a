import { sideOffsets } from "../curves/curves.ts";
import { sideFace } from "../geometry/geometry.ts";
import type { Curves, Mesh } from "../mesh.ts";
import { sharedArray } from "../shared-array.ts";
import type { Copies } from "./copies.ts";
import { rotateVectors, transformPoint } from "./transform.ts";

type Values = Float64Array | Int32Array | Uint8Array;

/** On shared memory, as all of a mesh is. */
function joined<T extends Values>(values: T, more: number[]): T {
  const whole = sharedArray(values.constructor as Float64ArrayConstructor, values.length + more.length);
  whole.set(values);
  whole.set(more, values.length);
  return whole as T;
}

const byCopy = <T extends Values>(values: T, { originals }: Copies): T =>
  joined(
    values,
    originals.map((cell) => values[cell]),
  );

function rotatedCentroids(
  centroids: Float64Array,
  dimension: number,
  { originals, transforms, transformIndices }: Copies,
): Float64Array {
  const rotated = originals.flatMap((cell, copy) =>
    transformPoint(
      transforms[transformIndices[copy]],
      centroids.subarray(cell * dimension, (cell + 1) * dimension),
    ),
  );
  return joined(centroids, rotated);
}

function sidesOf({ cellSideStart }: Mesh, cell: number): number[] {
  return Array.from(
    { length: cellSideStart[cell + 1] - cellSideStart[cell] },
    (_, face) => cellSideStart[cell] + face,
  );
}

function withCopiedStarts(starts: Int32Array, { originals }: Copies): Int32Array {
  let end = starts[starts.length - 1];
  const more = originals.map((cell) => {
    end += starts[cell + 1] - starts[cell];
    return end;
  });
  return joined(starts, more);
}

function copiedNodes(mesh: Mesh, copies: Copies): Pick<Mesh, "nodes" | "cellNodes" | "cellNodeStart"> {
  const { nodes, cellNodes, cellNodeStart, dimension } = mesh;
  const count = nodes.length / dimension;
  const numbers = new Map<number, number>();
  const points: number[] = [];
  const corners = copies.originals.flatMap((cell, copy) =>
    Array.from(cellNodes.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]), (node) => {
      const transform = copies.transformIndices[copy];
      if (!numbers.has(transform * count + node)) {
        numbers.set(transform * count + node, count + numbers.size);
        points.push(
          ...transformPoint(
            copies.transforms[transform],
            nodes.subarray(node * dimension, (node + 1) * dimension),
          ),
        );
      }
      return numbers.get(transform * count + node) as number;
    }),
  );
  return {
    nodes: joined(nodes, points),
    cellNodes: joined(cellNodes, corners),
    cellNodeStart: withCopiedStarts(cellNodeStart, copies),
  };
}

function copiedCurves(mesh: Mesh, curves: Curves, copies: Copies): Curves {
  const offsets: number[] = [];
  const sideStarts = copies.originals.flatMap((cell, copy) =>
    sidesOf(mesh, cell).map((side) => {
      const own = sideOffsets(mesh, side, sideFace(mesh, side).length);
      if (!own) return -1;
      const end = offsets.push(
        ...rotateVectors(copies.transforms[copies.transformIndices[copy]], own, mesh.dimension),
      );
      return curves.offsets.length + end - own.length;
    }),
  );
  return {
    degree: curves.degree,
    sideStarts: joined(curves.sideStarts, sideStarts),
    offsets: joined(curves.offsets, offsets),
    cells: byCopy(curves.cells, copies),
    centroids: rotatedCentroids(curves.centroids, mesh.dimension, copies),
  };
}

/** The mesh with these copies as cells of their own, which take the place of what lay across its rotated sides. */
export function unrolledMesh(mesh: Mesh, copies: Copies): Mesh {
  const { cellCount, sideCells, sideTwins, sideShifts, transforms } = mesh;
  const cellSideStart = withCopiedStarts(mesh.cellSideStart, copies);
  const sides = copies.originals.flatMap((cell) => sidesOf(mesh, cell));
  const bySide = <T extends Values>(values: T): T =>
    joined(
      values,
      sides.map((side) => values[side]),
    );
  const owners = copies.originals.flatMap((cell, copy) => sidesOf(mesh, cell).map(() => cellCount + copy));
  const whole: Mesh = {
    ...mesh,
    ...copiedNodes(mesh, copies),
    cellCount: cellCount + copies.originals.length,
    cellShapes: byCopy(mesh.cellShapes, copies),
    cellVolumes: byCopy(mesh.cellVolumes, copies),
    cellDiameters: byCopy(mesh.cellDiameters, copies),
    cellCentroids: rotatedCentroids(mesh.cellCentroids, mesh.dimension, copies),
    cellSideStart,
    sideCells: joined(sideCells, owners),
    sideTwins: bySide(sideTwins),
    sideTwinCorners: bySide(mesh.sideTwinCorners),
    sideShifts: bySide(sideShifts),
    transforms: undefined,
    unmended: undefined,
    curves: mesh.curves && copiedCurves(mesh, mesh.curves, copies),
  };
  whole.sideCells.forEach((cell, side) => {
    const original = cell < cellCount ? side : sides[side - sideCells.length];
    const beyond = copies.beyond(cell < cellCount ? 0 : copies.transformIndices[cell - cellCount], original);
    const twin = sideTwins[original];
    whole.sideTwins[side] = beyond < 0 ? -1 : cellSideStart[beyond] + twin - cellSideStart[sideCells[twin]];
    if (beyond < 0 || transforms?.[sideShifts[original]]) whole.sideShifts[side] = 0;
  });
  return whole;
}
