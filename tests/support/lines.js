import { Simulation } from "../../src/index.ts";

/** One row of squares along the unit interval, or along `length`. */
export const row = (cells, more = {}, length = 1) => ({
  generate: "quads",
  box: [
    [0, length],
    [0, length / cells],
  ],
  h: length / cells,
  ...more,
});

/** A case at its end: its fields, its history's columns then and at the start, and each cell's x. */
export async function outcome(input, options = {}) {
  const simulation = await Simulation.create(input, { backend: "cpu", ...options });
  try {
    const first = await simulation.measure();
    await simulation.advance();
    const { cellCentroids, dimension } = simulation.mesh;
    const x = cellCentroids.filter((_, at) => at % dimension === 0);
    return { ...(await simulation.fields()), first, last: await simulation.measure(), x };
  } finally {
    await simulation.dispose();
  }
}
