import { sideAreaVector } from "../../mesh/geometry/geometry.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { hilbertOrder } from "../../mesh/topology/hilbert.ts";

/** A cell is thin across its two largest faces if each has this many times the area of any other. */
const MIN_ASPECT = 2;
/** One invocation takes a whole line, and its workgroup waits for it. */
const MAX_LENGTH = 128;

/**
 * The order in which the implicit method's linear system is relaxed. Every cell lies in one line, which runs across a thin
 * layer or else is that cell alone. Lines of one colour do not touch, so they can be solved at once. All of it follows from the
 * whole mesh, so that no partition changes a bit.
 */
export interface Lines {
  /** By side: the cell beyond it, or -1 at a boundary or where the mesh repeats by a rotation. */
  neighbours: Int32Array;
  /** By cell: the side that leads on along its line, or -1. */
  onward: Int32Array;
  /** By colour: the first cell of each line. */
  heads: Int32Array[];
}

export function cellsOfLine({ neighbours, onward }: Omit<Lines, "heads">, head: number): number[] {
  const cells = [head];
  for (let side = onward[head]; side >= 0; side = onward[neighbours[side]]) cells.push(neighbours[side]);
  return cells;
}

const sidesOf = ({ cellSideStart }: Mesh, cell: number): number[] =>
  Array.from(
    { length: cellSideStart[cell + 1] - cellSideStart[cell] },
    (_, face) => cellSideStart[cell] + face,
  );

/** Marks the sides across which their cell is thin. */
function broadSides(mesh: Mesh): Uint8Array {
  const isBroad = new Uint8Array(mesh.sideTwins.length);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const [first, second, third] = sidesOf(mesh, cell)
      .map((side) => ({ side, area: Math.hypot(...sideAreaVector(mesh, side)) }))
      .sort((a, b) => b.area - a.area);
    for (const { side, area } of [first, second]) isBroad[side] = Number(area >= MIN_ASPECT * third.area);
  }
  return isBroad;
}

/** Joins cells through the faces that are broad from both sides. Returns the first cell of each line. */
function joinCells(mesh: Mesh, { neighbours, onward }: Omit<Lines, "heads">, lineOf: Int32Array): number[] {
  const isBroad = broadSides(mesh);
  const linksOf = (cell: number): number[] =>
    sidesOf(mesh, cell).filter(
      (side) =>
        neighbours[side] >= 0 &&
        isBroad[side] &&
        isBroad[mesh.sideTwins[side]] &&
        lineOf[neighbours[side]] < 0,
    );
  // A line's system is tridiagonal only if each cell touches it once.
  const touchesOnce = (cell: number, line: number): boolean =>
    sidesOf(mesh, cell).filter((side) => lineOf[neighbours[side]] === line).length === 1;
  const heads: number[] = [];
  const order = hilbertOrder(mesh);
  // Lines start from the ends of chains. What is left then lies in rings.
  for (const mostLinks of [1, 2]) {
    for (const head of order) {
      if (lineOf[head] >= 0 || linksOf(head).length > mostLinks) continue;
      const line = heads.push(head) - 1;
      lineOf[head] = line;
      for (let cell = head, length = 1; length < MAX_LENGTH; length++) {
        const side = linksOf(cell).find((each) => touchesOnce(neighbours[each], line));
        if (side === undefined) break;
        onward[cell] = side;
        cell = neighbours[side];
        lineOf[cell] = line;
      }
    }
  }
  return heads;
}

export function findLines(mesh: Mesh): Lines {
  const { sideTwins, sideCells, sideShifts, transforms, cellCount } = mesh;
  const links = {
    neighbours: sideTwins.map((twin, side) =>
      twin < 0 || transforms?.[sideShifts[side]] ? -1 : sideCells[twin],
    ),
    onward: new Int32Array(cellCount).fill(-1),
  };
  const lineOf = new Int32Array(cellCount).fill(-1);
  const heads = joinCells(mesh, links, lineOf);

  // Greedy colouring, breadth first, which finds the two colours of a lattice.
  const [UNSEEN, QUEUED] = [-1, -2];
  const colours = new Int32Array(heads.length).fill(UNSEEN);
  const byColour: number[][] = [];
  for (let seed = 0; seed < heads.length; seed++) {
    const queue = colours[seed] === UNSEEN ? [seed] : [];
    for (const line of queue) {
      const touching = cellsOfLine(links, heads[line])
        .flatMap((cell) => sidesOf(mesh, cell))
        .flatMap((side) => (links.neighbours[side] < 0 ? [] : lineOf[links.neighbours[side]]));
      let colour = 0;
      while (touching.some((other) => colours[other] === colour)) colour++;
      colours[line] = colour;
      byColour[colour] ??= [];
      byColour[colour].push(heads[line]);
      for (const other of touching) {
        if (colours[other] !== UNSEEN) continue;
        colours[other] = QUEUED;
        queue.push(other);
      }
    }
  }
  return { ...links, heads: byColour.map((list) => Int32Array.from(list)) };
}

/** How often each stage relaxes every line. */
const SWEEPS = 10;

/** The colours that a stage relaxes, in turn. An explicit stage has no lines, and none. */
export function sweepColours(lines: Lines | undefined): number[] {
  const count = lines?.heads.length ?? 0;
  return Array.from({ length: SWEEPS * count }, (_, turn) => turn % count);
}
