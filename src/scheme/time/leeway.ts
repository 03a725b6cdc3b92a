import type { Mesh } from "../../mesh/mesh.ts";

const RINGS = 2;
/** Beyond this, a stage would replace too much of the cell's own gas. */
const MAX_LEEWAY = 1.15;

/**
 * The factor on each cell's diameter in the bound on the step. A wave grows over a patch of cells, so one small cell
 * among larger ones bears the step of their harmonic mean.
 */
export function measureLeeway({
  cellCount,
  cellDiameters,
  cellSideStart,
  sideTwins,
  sideCells,
}: Mesh): Float32Array {
  let [inverses, means] = [cellDiameters.map((diameter) => 1 / diameter), new Float64Array(cellCount)];
  for (let ring = 0; ring < RINGS; ring++) {
    for (let cell = 0; cell < cellCount; cell++) {
      let sum = inverses[cell];
      for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++)
        sum += inverses[sideTwins[side] < 0 ? cell : sideCells[sideTwins[side]]];
      means[cell] = sum / (1 + cellSideStart[cell + 1] - cellSideStart[cell]);
    }
    [inverses, means] = [means, inverses];
  }
  const leeways = new Float32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++)
    leeways[cell] = Math.max(1, Math.min(MAX_LEEWAY, 1 / (inverses[cell] * cellDiameters[cell])));
  return leeways;
}
