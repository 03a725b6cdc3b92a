import { expect, test } from "vitest";
import { hilbertOrder } from "../../../src/mesh/topology/hilbert.ts";
import { build, CUBE, SQUARE } from "./generators/measures.js";

test.each([
  ["quads", SQUARE, 1 / 64],
  ["hexes", CUBE, 1 / 16],
])(
  "the curve through a grid of %s visits each cell once, always stepping to a neighbour",
  (generate, box, h) => {
    const mesh = build({ generate, box, h });
    const order = [...hilbertOrder(mesh)];
    const coordinate = (cell, axis) => mesh.cellCentroids[box.length * cell + axis];
    const steps = order
      .slice(1)
      .map((cell, place) =>
        Math.hypot(...box.map((_, axis) => coordinate(cell, axis) - coordinate(order[place], axis))),
      );
    expect(new Set(order).size).toBe(mesh.cellCount);
    expect(Math.max(...steps)).toBeCloseTo(h, 12);
  },
);
