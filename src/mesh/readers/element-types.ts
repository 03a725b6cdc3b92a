import { SHAPE_INDEX, SHAPES, type ShapeName } from "../shapes.ts";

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
