import { sideAreaVector, sideFace } from "../geometry/geometry.ts";
import type { Displacement, Mesh } from "../mesh.ts";
import { type PeriodicTransform, rotateVectors } from "../periodic/transform.ts";
import { SHAPES } from "../shapes.ts";
import { displacementKey, partsOf, sagOf } from "./displacement.ts";

/** A displacement that takes up more than this fraction of a cell's thickness is carried on to its opposite face. */
const MAX_SAG = 0.15;

/** By shape, then face: the face that shares no corner with it, and the corner of that across from each of its own. */
const OPPOSITES = SHAPES.map(({ corners, faces }) =>
  faces.map((face) => {
    const opposite = faces.findIndex((other) => other.every((corner) => !face.includes(corner)));
    const gap = (a: number, b: number): number =>
      Math.hypot(...corners[a].map((x, axis) => x - corners[b][axis]));
    const across = face.map((from) => faces[opposite]?.find((to) => gap(from, to) < 1.1) as number);
    return opposite < 0 ? undefined : { opposite, across };
  }),
);

/** A mesh's displacements, by their corners. A copy shares its `offsets` with the original, and is dropped with it. */
export class DisplacementTable {
  /** The cells that may have a displacement. */
  readonly cells: number[] = [];
  private readonly mesh: Mesh;
  /** Displacements name nodes as they were before seams and thin walls renumbered them. */
  private readonly cellNodes: Int32Array;
  private readonly displacements: Map<string, Displacement>;
  private readonly dropped = new Set<Float64Array>();
  private readonly isTouched: Uint8Array;

  constructor(mesh: Mesh, displacements: Displacement[]) {
    const { nodes, cellNodes } = mesh.unmended ?? mesh;
    this.mesh = mesh;
    this.cellNodes = cellNodes;
    this.displacements = new Map();
    this.isTouched = new Uint8Array(nodes.length / mesh.dimension);
    for (const displacement of displacements) this.put(displacement);
    this.findCells();
    for (const cell of this.cells) {
      for (let side = mesh.cellSideStart[cell]; side < mesh.cellSideStart[cell + 1]; side++) this.carry(side);
    }
    do this.findCells();
    while (this.matchTwins());
  }

  cornersOf(side: number, face: readonly number[] = sideFace(this.mesh, side)): number[] {
    const start = this.mesh.cellNodeStart[this.mesh.sideCells[side]];
    return face.map((corner) => this.cellNodes[start + corner]);
  }

  on(side: number): Displacement[] {
    return partsOf(this.cornersOf(side)).flatMap((part) => this.at(part) ?? []);
  }

  drop(displacement: Displacement): void {
    this.dropped.add(originOf(displacement));
  }

  private at(part: number[]): Displacement | undefined {
    const displacement = part.every((node) => this.isTouched[node])
      ? this.displacements.get(displacementKey(part))
      : undefined;
    return displacement && !this.dropped.has(originOf(displacement)) ? displacement : undefined;
  }

  private put(displacement: Displacement): void {
    this.displacements.set(displacementKey(displacement.corners), displacement);
    for (const node of displacement.corners) this.isTouched[node] = 1;
  }

  private findCells(): void {
    const { cellCount, cellNodeStart } = this.mesh;
    this.cells.length = 0;
    for (let cell = 0; cell < cellCount; cell++) {
      let touched = 0;
      for (let at = cellNodeStart[cell]; at < cellNodeStart[cell + 1]; at++)
        touched += this.isTouched[this.cellNodes[at]];
      if (touched >= 2) this.cells.push(cell);
    }
  }

  /** Mesh generators often curve the wall alone, which then cuts through the thin layers on it. These follow it. */
  private carry(first: number): void {
    const { sideCells, sideTwins, cellSideStart, cellShapes, cellVolumes } = this.mesh;
    for (let side = first, isCarried = true; isCarried; ) {
      const cell = sideCells[side];
      const facing = OPPOSITES[cellShapes[cell]][side - cellSideStart[cell]];
      const next = facing ? sideTwins[cellSideStart[cell] + facing.opposite] : -1;
      if (!facing || next < 0) return;
      const area = sideAreaVector(this.mesh, side);
      const maxSag = (MAX_SAG * cellVolumes[cell]) / Math.hypot(...area);
      const [from, to] = [this.cornersOf(side), this.cornersOf(side, facing.across)];
      const copies = this.on(side)
        .map((displacement) => moved(displacement, from, to))
        .filter(({ corners, offsets }) => !this.at(corners) && sagOf(offsets, area) > maxSag);
      for (const copy of copies) this.put(copy);
      isCarried = copies.length > 0;
      side = next;
    }
  }

  /** Gives twins with different nodes, at periodic sides and seams, the same displacements. Tells whether any changed. */
  private matchTwins(): boolean {
    const { cellSideStart, sideTwins, sideTwinCorners } = this.mesh;
    let isChanged = false;
    for (const cell of this.cells) {
      for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
        if (sideTwins[side] < 0) continue;
        const [from, theirs] = [this.cornersOf(side), this.cornersOf(sideTwins[side])];
        const to = from.map((_, corner) => theirs.at(sideTwinCorners[side] - corner) as number);
        if (from.every((node, corner) => node === to[corner])) continue;
        const transform = this.mesh.transforms?.[this.mesh.sideShifts[sideTwins[side]]];
        for (const copy of this.on(side).map((displacement) =>
          rotated(moved(displacement, from, to), transform, this.mesh),
        )) {
          const other = this.at(copy.corners);
          if (other && this.rankOf(other) <= this.rankOf(copy)) continue;
          this.put(copy);
          isChanged = true;
        }
      }
    }
    return isChanged;
  }

  private readonly ranks = new Map<Float64Array, number>();

  /** Any fixed order of the originals will do, so that copying comes to an end. */
  private rankOf(displacement: Displacement): number {
    const offsets = originOf(displacement);
    if (!this.ranks.has(offsets)) this.ranks.set(offsets, this.ranks.size);
    return this.ranks.get(offsets) as number;
  }
}

const originOf = ({ offsets, unrotated = offsets }: Displacement): Float64Array => unrotated;

function rotated(
  displacement: Displacement,
  transform: PeriodicTransform | undefined,
  { dimension }: Mesh,
): Displacement {
  return transform
    ? {
        ...displacement,
        offsets: rotateVectors(transform, displacement.offsets, dimension),
        unrotated: originOf(displacement),
      }
    : displacement;
}

function moved(displacement: Displacement, from: number[], to: number[]): Displacement {
  return { ...displacement, corners: displacement.corners.map((node) => to[from.indexOf(node)]) };
}
