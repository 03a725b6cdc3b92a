import { SHAPES, type Shape } from "../shapes.ts";
import { ElementList } from "./lists.ts";

/** How to find a shape's corners from its faces: take a base face, then go along the edges that leave it. */
interface Recipe {
  shapeIndex: number;
  shape: Shape;
  /** For each corner after the base's, the base's corner that an edge joins it to. */
  feet: number[];
  baseSize: number;
}

const signature = (faceSizes: number[]): number => faceSizes.reduce((sum, size) => sum + 8 ** (size - 2), 0);

/** In `SHAPES`, the first face has the lowest corners, and each other corner is joined to one of those. */
const RECIPES = new Map<number, Recipe>(
  SHAPES.map((shape, shapeIndex) => {
    const baseSize = shape.faces[0].length;
    const edges = shape.faces.flatMap((face) =>
      face.map((corner, at) => [corner, face[(at + 1) % face.length]]),
    );
    const feet = shape.corners
      .map((_, corner) => edges.find((edge) => edge.includes(corner) && Math.min(...edge) < baseSize) ?? [])
      .map((edge) => Math.min(...edge))
      .slice(baseSize);
    return [signature(shape.faces.map((face) => face.length)), { shapeIndex, shape, feet, baseSize }];
  }),
);

/** How a format speaks of its cells, which count from 0 here. */
export interface CellWording {
  /** `firstFace` is undefined for a cell with no faces. */
  locationOf(cell: number, firstFace: number | undefined): number;
  unknownShape(location: number, faceCount: number, cell: number): Error;
}

/** Finds the cells' corners from each face's two cells, which count from 1, or 0 for none. */
export function cellsFromNeighbours(
  faces: ElementList,
  neighbours: Int32Array,
  cellCount: number,
  wording: CellWording,
): ElementList {
  const faceStart = new Int32Array(cellCount + 2);
  for (const cell of neighbours) if (cell > 0) faceStart[cell]++;
  for (let cell = 1; cell < faceStart.length; cell++) faceStart[cell] += faceStart[cell - 1];
  const cellFaces = new Int32Array(faceStart[cellCount]);
  for (let at = neighbours.length - 1; at >= 0; at--) {
    if (neighbours[at] > 0) cellFaces[--faceStart[neighbours[at]]] = at >> 1;
  }
  return cellsFromFaces(faces, faceStart.subarray(1), cellFaces, wording);
}

/** Finds the corners of each cell `c` from its faces, `cellFaces[faceStart[c] .. faceStart[c + 1])`. */
export function cellsFromFaces(
  faces: ElementList,
  faceStart: Int32Array,
  cellFaces: Int32Array,
  wording: CellWording,
): ElementList {
  const cells = new ElementList();
  const nodes = faces.nodes.values;
  const starts = faces.nodeStart.values;
  for (let cell = 0; cell + 1 < faceStart.length; cell++) {
    const own: number[][] = [];
    for (let at = faceStart[cell]; at < faceStart[cell + 1]; at++) {
      const face: number[] = [];
      for (let each = starts[cellFaces[at]]; each < starts[cellFaces[at] + 1]; each++) face.push(nodes[each]);
      own.push(face);
    }
    const location = wording.locationOf(cell, own.length > 0 ? cellFaces[faceStart[cell]] : undefined);
    const recipe = RECIPES.get(signature(own.map((face) => face.length)));
    const corners = recipe && cornersOf(recipe, own);
    if (!recipe || !corners) throw wording.unknownShape(location, own.length, cell);
    for (const node of corners) cells.nodes.push(node);
    cells.close(recipe.shapeIndex, 0, location);
  }
  return cells;
}

function cornersOf({ shape, feet, baseSize }: Recipe, faces: number[][]): number[] | undefined {
  const base = faces.find((face) => face.length === baseSize);
  if (!base || faces.length !== shape.faces.length) return undefined;
  const corners = [...base, ...feet.map((foot) => nodeAbove(base[foot], base, faces))];
  const isPresent = (wanted: readonly number[]): boolean =>
    faces.some(
      (face) => face.length === wanted.length && wanted.every((corner) => face.includes(corners[corner])),
    );
  return shape.faces.every(isPresent) ? corners : undefined;
}

/** The node outside the base that an edge joins to `foot`, or -1. */
function nodeAbove(foot: number, base: number[], faces: number[][]): number {
  for (const face of faces) {
    const at = face.indexOf(foot);
    if (at < 0) continue;
    const after = face[(at + 1) % face.length];
    const before = face[(at + face.length - 1) % face.length];
    if (!base.includes(after)) return after;
    if (!base.includes(before)) return before;
  }
  return -1;
}
