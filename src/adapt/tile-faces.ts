import { gaussLegendre } from "../mesh/geometry/quadrature.ts";
import { SHAPES } from "../mesh/shapes.ts";
import type { Grid, Node } from "./grid.ts";
import { CHILD_SIDES } from "./split.ts";
import { TILE } from "./templates.ts";

/** The faces between a grid's tiles. A side is named by 4 · local index + face. */
export interface TileFaces {
  /** Two sides for each face between cells of one level, the lower first. */
  even: number[];
  /** Three for each *jump*: a side, and the finer sides that face its first half and its second. */
  jumps: number[];
}

export function tileFaces(grid: Grid): TileFaces {
  const { plans } = grid.forest.problem;
  const [even, jumps]: number[][] = [[], []];
  const jumpOf = new Map<number, number>();
  for (const { tile, first, size } of grid.leaves) {
    const { twins, index } = tile.template;
    for (let at = 0; at < 4 * size; at++) {
      if (twins[at] < 0 || twins[at] >> 6 === index) continue;
      const [side, id, twin] = [4 * first + at, tile.idOf(twins[at] >> 6), twins[at] % (4 * TILE)];
      const node = grid.nodes[tile.level].get(id);
      if (node) {
        if (!node.children && node.first > first) even.push(side, 4 * node.first + twin);
        continue;
      }
      const parent = grid.nodes[tile.level - 1].get(Math.floor(id / 4)) as Node;
      const { shapeIndex } = plans[parent.tile.kind];
      const half =
        CHILD_SIDES[shapeIndex].halves[((twin >> 2) & 3) * SHAPES[shapeIndex].faces.length + (twin & 3)];
      const coarse = 4 * (parent.first + 4 * (id % 4) + (twin >> 4)) + (half >> 1);
      if (!jumpOf.has(coarse)) jumpOf.set(coarse, jumps.push(coarse, 0, 0) - 3);
      jumps[(jumpOf.get(coarse) as number) + 1 + (half & 1)] = side;
    }
  }
  return { even, jumps };
}

/** By half of a side, then by Gauss point of that half: the weights on the whole side's points that interpolate there. */
export function halfWeights(pointCount: number): number[][][] {
  const { points } = gaussLegendre(pointCount);
  return [0, 1].map((half) =>
    points.map((point) =>
      points.map((node) =>
        points.reduce(
          (product, other) =>
            other === node ? product : (product * ((half + point) / 2 - other)) / (node - other),
          1,
        ),
      ),
    ),
  );
}
