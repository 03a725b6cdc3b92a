import { SHAPES, type ShapeName } from "../../shapes.ts";
import { elementLayout, type Layout } from "../curved-elements.ts";
import { GMSH_TYPES, type GmshType } from "./types.ts";

/** The edges and faces of each shape in Gmsh's order, a digit for each corner. Their nodes follow the corners. */
const PARTS: Record<ShapeName, string> = {
  tri: "01 12 20",
  quad: "01 12 23 30",
  tet: "01 12 20 30 32 31 021 013 032 312",
  hex: "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
  prism: "01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254",
  pyramid: "01 03 04 12 14 23 24 34 014 304 124 234 0321",
};

/** The nodes of a complete element of degree n − 1. */
const NODE_COUNTS: Record<ShapeName, (n: number) => number> = {
  tri: (n) => (n * (n + 1)) / 2,
  quad: (n) => n ** 2,
  tet: (n) => (n * (n + 1) * (n + 2)) / 6,
  hex: (n) => n ** 3,
  prism: (n) => (n * n * (n + 1)) / 2,
  pyramid: (n) => (n * (n + 1) * (2 * n + 1)) / 6,
};

/** These have as many nodes as a complete element of a lower degree, but all of them on the edges. */
const INCOMPLETE_LOOKALIKES = new Set([24, 40, 53, 60]);

export function gmshLayout(code: number): Layout {
  const { shape, cornerCount, nodeCount } = GMSH_TYPES.get(code) as GmshType;
  const { name } = SHAPES[shape];
  let degree = 1;
  while (NODE_COUNTS[name](degree + 1) < nodeCount) degree++;
  if (NODE_COUNTS[name](degree + 1) === nodeCount && !INCOMPLETE_LOOKALIKES.has(code))
    return elementLayout(PARTS[name], cornerCount, degree);
  const edges = PARTS[name].split(" ").filter((digits) => digits.length === 2);
  return elementLayout(edges.join(" "), cornerCount, 1 + (nodeCount - cornerCount) / edges.length);
}
