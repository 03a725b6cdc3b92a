export type Dimension = 2 | 3;
export type ShapeName = "tri" | "quad" | "tet" | "hex" | "prism" | "pyramid";

export interface Shape {
  readonly name: ShapeName;
  readonly dimension: Dimension;
  /** Corners of the regular cell with unit edges, in Gmsh's node order. */
  readonly corners: readonly (readonly number[])[];
  /** Corners of each face: anticlockwise round a 2D cell, anticlockwise seen from outside in 3D. */
  readonly faces: readonly (readonly number[])[];
  /** The corner at each vertex of a square or cube collapsed onto the shape; x varies fastest. */
  readonly cubeCorners: readonly number[];
}

const HEIGHT = Math.sqrt(3) / 2;

/** A mesh stores each cell's shape as an index into this table. */
// biome-ignore format: one row per table
export const SHAPES: readonly Shape[] = [
  {
    name: "tri", dimension: 2,
    corners: [[0, 0], [1, 0], [0.5, HEIGHT]],
    faces: [[0, 1], [1, 2], [2, 0]],
    cubeCorners: [0, 1, 2, 2],
  },
  {
    name: "quad", dimension: 2,
    corners: [[0, 0], [1, 0], [1, 1], [0, 1]],
    faces: [[0, 1], [1, 2], [2, 3], [3, 0]],
    cubeCorners: [0, 1, 3, 2],
  },
  {
    name: "tet", dimension: 3,
    corners: [[0, 0, 0], [1, 0, 0], [0.5, HEIGHT, 0], [0.5, HEIGHT / 3, Math.sqrt(2 / 3)]],
    faces: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]],
    cubeCorners: [0, 1, 2, 2, 3, 3, 3, 3],
  },
  {
    name: "hex", dimension: 3,
    corners: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
    faces: [[0, 3, 2, 1], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]],
    cubeCorners: [0, 1, 3, 2, 4, 5, 7, 6],
  },
  {
    name: "prism", dimension: 3,
    corners: [[0, 0, 0], [1, 0, 0], [0.5, HEIGHT, 0], [0, 0, 1], [1, 0, 1], [0.5, HEIGHT, 1]],
    faces: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    cubeCorners: [0, 1, 2, 2, 3, 4, 5, 5],
  },
  {
    name: "pyramid", dimension: 3,
    corners: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.5, 0.5, Math.SQRT1_2]],
    faces: [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    cubeCorners: [0, 1, 3, 2, 4, 4, 4, 4],
  },
];

export const SHAPE_INDEX = Object.fromEntries(SHAPES.map((shape, index) => [shape.name, index])) as Record<
  ShapeName,
  number
>;
