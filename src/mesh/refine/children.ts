import { SHAPE_INDEX, type ShapeName } from "../shapes.ts";

/** Each corner of a child is the mean of some of its parent's corners. */
export interface Child {
  shapeIndex: number;
  corners: number[][];
}

/** A word is a corner, with a digit for each of the parent's; a comma ends a child. */
const children = (shape: ShapeName, text: string): Child[] =>
  text.split(", ").map((child) => ({
    shapeIndex: SHAPE_INDEX[shape],
    corners: child.split(" ").map((word) => [...word].map(Number)),
  }));

/** Each corner for corner like its parent, the middle one turned by half a circle, so that they share their fits. */
const TRIANGLE = children("tri", "0 01 02, 01 1 12, 02 12 2, 12 02 01");
const SQUARE = children("quad", "0 01 0123 03, 01 1 12 0123, 0123 12 2 23, 03 0123 23 3");

/** Two layers of a base's children, for a solid whose top has the corners after those of its base. */
function extruded(shape: ShapeName, base: Child[]): Child[] {
  return [0, 1].flatMap((layer) =>
    base.map(({ corners }) => {
      const top = corners.map((parents) => parents.map((parent) => parent + corners.length));
      const middle = corners.map((parents, at) => [...parents, ...top[at]]);
      return {
        shapeIndex: SHAPE_INDEX[shape],
        corners: layer === 0 ? [...corners, ...middle] : [...middle, ...top],
      };
    }),
  );
}

/** What is left between these is an octahedron. It is cut round one of its diagonals, which is its first child's first edge. */
const TET_TIPS = "0 01 02 03, 01 1 12 13, 02 12 2 23, 03 13 23 3";
const OCTAHEDRA = [
  "01 23 02 03, 01 23 03 13, 01 23 13 12, 01 23 12 02",
  "02 13 01 12, 02 13 12 23, 02 13 23 03, 02 13 03 01",
  "03 12 01 02, 03 12 02 23, 03 12 23 13, 03 12 13 01",
];

/** By shape: the ways in which it can be split. */
export const SPLITS: Record<ShapeName, Child[][]> = {
  tri: [TRIANGLE],
  quad: [SQUARE],
  tet: OCTAHEDRA.map((middle) => children("tet", `${middle}, ${TET_TIPS}`)),
  hex: [extruded("hex", SQUARE)],
  prism: [extruded("prism", TRIANGLE)],
  pyramid: [
    [
      ...children(
        "pyramid",
        "0 01 0123 03 04, 01 1 12 0123 14, 0123 12 2 23 24, 03 0123 23 3 34, 04 14 24 34 4, 04 34 24 14 0123",
      ),
      ...children("tet", "01 04 14 0123, 12 14 24 0123, 23 24 34 0123, 03 34 04 0123"),
    ],
  ],
};

/** The corners of the parts of a face, by its count of corners. */
export const FACE_SPLITS: Record<number, number[][][]> = {
  2: [
    [[0], [0, 1]],
    [[0, 1], [1]],
  ],
  3: TRIANGLE.map(({ corners }) => corners),
  4: SQUARE.map(({ corners }) => corners),
};
