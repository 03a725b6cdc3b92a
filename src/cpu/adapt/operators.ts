import { Fitter, type TileOperators, tileCell } from "../../adapt/fitter.ts";
import type { Halo } from "../../adapt/halo.ts";
import type { Problem } from "../../scheme/problem.ts";
import { storeValues, valuesPerCell, wordsPerCell } from "../reconstruct/operator-writer.ts";
import type { CellBlock } from "../reconstruct/reconstruction.ts";

export interface F64Fit {
  values: Float64Array;
  childMeans: Float64Array;
}

export const f64Fitter = (problem: Problem): Fitter<F64Fit> =>
  new Fitter(problem, (operators, childMeans, kind) => {
    const values = new Float64Array(valuesPerCell(problem.plans[kind]));
    storeValues(problem.plans[kind], operators, values, 0);
    return {
      fit: { values, childMeans },
      members: Int32Array.from(operators.stencils.flatMap(({ members }) => [...members])),
    };
  });

const joined = new WeakMap<TileOperators<F64Fit>, Float64Array>();

function valuesOf(tile: TileOperators<F64Fit>): Float64Array {
  const known = joined.get(tile);
  if (known) return known;
  const { length } = tile.fits[0].values;
  const values = new Float64Array(tile.fits.length * length);
  tile.fits.forEach((fit, lane) => {
    values.set(fit.values, lane * length);
    fit.values = values.subarray(lane * length, (lane + 1) * length);
  });
  joined.set(tile, values);
  return values;
}

/** A block for each leaf. */
export function leafBlocks(halo: Halo<F64Fit>): CellBlock[] {
  const { leaves, forest } = halo.grid;
  return leaves.map(({ tile: { kind }, first, size }, leaf) => {
    const [plan, tile] = [forest.problem.plans[kind], halo.operators[leaf]];
    const words = new Uint32Array(size * wordsPerCell(plan));
    let end = 0;
    for (let lane = 0; lane < size; lane++) {
      const { missingStencils, members } = tileCell(tile, lane);
      words[end++] = missingStencils;
      for (const link of members) words[end++] = halo.localIndexOf(leaf, link);
    }
    const operators = { words, values: valuesOf(tile), reducedCells: tile.reducedCells, extrapolations: [] };
    return { run: { kind, zone: 0, start: first, count: size }, plan, operators };
  });
}
