import { SHAPE_INDEX, SHAPES, type ShapeName } from "../../shapes.ts";
import type { Layout } from "../curved-elements.ts";
import { elementLayout } from "../curved-elements.ts";

export interface ElementType {
  dimension: number;
  /** An index into `SHAPES`; unused for points and lines. */
  shape: number;
  /** The corners come first among the nodes. */
  cornerCount: number;
  nodeCount: number;
}

/** For each shape, the number of nodes by a format's own code for the type. */
export type NodeCounts = Record<ShapeName | "point" | "line", Record<number, number>>;

export function elementTypes(nodeCounts: NodeCounts): Map<number, ElementType> {
  return new Map(
    Object.entries(nodeCounts).flatMap(([name, counts]) => {
      const shape = SHAPE_INDEX[name as ShapeName];
      const dimension = SHAPES[shape]?.dimension ?? (name === "line" ? 1 : 0);
      const cornerCount = Math.min(...Object.values(counts));
      return Object.entries(counts).map(
        ([type, nodeCount]) =>
          [Number(type), { dimension, shape: shape ?? 0, cornerCount, nodeCount }] as const,
      );
    }),
  );
}

export const [MIXED, NGON, NFACE] = [20, 22, 23];

/** For each shape, the number of nodes by the standard's `ElementType_t`. */
// biome-ignore format: a table
const NODE_COUNTS: NodeCounts = {
  point: { 2: 1 },
  line: { 3: 2, 4: 3, 24: 4, 40: 5 },
  tri: { 5: 3, 6: 6, 25: 9, 26: 10, 41: 12, 42: 15 },
  quad: { 7: 4, 8: 8, 9: 9, 27: 12, 28: 16, 43: 16, 44: 25 },
  tet: { 10: 4, 11: 10, 29: 16, 30: 20, 45: 22, 46: 34, 47: 35 },
  pyramid: { 12: 5, 13: 14, 21: 13, 31: 21, 32: 29, 33: 30, 48: 29, 49: 50, 50: 55 },
  prism: { 14: 6, 15: 15, 16: 18, 34: 24, 35: 38, 36: 40, 51: 33, 52: 66, 53: 75 },
  hex: { 17: 8, 18: 20, 19: 27, 37: 32, 38: 56, 39: 64, 54: 44, 55: 98, 56: 125 },
};

export const ELEMENT_TYPES = elementTypes(NODE_COUNTS);

/** Each shape's edges in the standard's order, whose nodes follow the corners. */
const EDGES: Record<ShapeName, string> = {
  tri: "01 12 20",
  quad: "01 12 23 30",
  tet: "01 12 20 03 13 23",
  pyramid: "01 12 23 30 04 14 24 34",
  prism: "01 12 20 03 14 25 34 45 53",
  hex: "01 12 23 30 04 15 26 37 45 56 67 74",
};
/** The faces with a middle node, in the complete quadratic types. A higher type's faces follow from their edges. */
const FACES: Record<number, string> = {
  13: " 0123",
  16: " 0143 1254 2035",
  19: " 0123 0154 1265 2376 3047 4567",
};

export function cgnsLayout(code: number): Layout {
  const { shape, cornerCount } = ELEMENT_TYPES.get(code) as ElementType;
  return elementLayout(
    EDGES[SHAPES[shape].name] + (FACES[code] ?? ""),
    cornerCount,
    code <= 21 ? 2 : code <= 39 ? 3 : 4,
  );
}

/** Version 3.0 alone numbered the pyramid of 13 nodes among the others, which moved those after it up by one. */
export function currentCode(code: number, version: number): number {
  if (version < 2.99 || version > 3.09 || code < 13 || code > 21) return code;
  return code === 13 ? 21 : code - 1;
}
