import { dot } from "../../common/algebra.ts";
import { type CellPlan, columnsPerFace } from "../plan.ts";
import { CellBasis } from "./basis.ts";
import { unknownCount } from "./monomials.ts";

/** Fewer rows of high degree could miss a jump. */
const MIN_HIGH_ROWS = 4;
/** A rotation must spare this fraction of the rows. */
const MIN_SAVING = 0.2;

/**
 * The order of the large stencil's coefficients  where smoothness is judged. The first `lowRows` hold its slopes and curvatures.
 * The rest up to `faceRows` vanish on every quadratic, and any after those are zero on all faces. So the first
 * `faceRows` give the face values and say whether the cell is smooth.
 */
export interface FaceBasis {
  lowRows: number;
  faceRows: number;
  /** From the cell's basis, by rows. It is orthogonal, so β stays the sum of squares. Left out, it is the identity. */
  rotation?: number[][];
}

/** Gram–Schmidt: the unit vectors that `candidates` add to the `known` ones. */
function extension(known: number[][], candidates: number[][]): number[][] {
  const all = [...known];
  const size = Math.max(...candidates.map((vector) => Math.hypot(...vector)));
  for (const candidate of candidates) {
    const rest = [...all, ...all].reduce((vector, unit) => {
      const along = dot(vector, unit);
      return vector.map((x, i) => x - along * unit[i]);
    }, candidate);
    const length = Math.hypot(...rest);
    if (length > 1e-9 * size) all.push(rest.map((x) => x / length));
  }
  return all.slice(known.length);
}

export function faceBasisOf(plan: CellPlan): FaceBasis {
  const { degree, unknowns } = plan.stencils[0];
  const lowRows = unknownCount(plan.dimension, Math.min(2, degree - 1));
  const plain = { lowRows, faceRows: unknowns };
  if (!plan.judgesSmoothness || !plan.sharedBasis) return plain;
  const [basis, columns] = [new CellBasis(plan), columnsPerFace(plan)];
  const rows = [...Array(unknowns).keys()];
  const onFaces = Array.from({ length: plan.faceCount * columns }, (_, at) => {
    const values = basis.columnsOnFace(Math.floor(at / columns));
    return rows.map((row) => values[row * columns + (at % columns)]);
  });
  const units = rows.map((row) => rows.map((other) => Number(other === row)));
  const seen = extension([], onFaces);
  if (seen.length - lowRows < MIN_HIGH_ROWS || seen.length > (1 - MIN_SAVING) * unknowns) return plain;
  const unseen = extension(seen, units);
  const low = extension(unseen, units.slice(0, lowRows));
  return {
    lowRows,
    faceRows: seen.length,
    rotation: [...low, ...extension([...unseen, ...low], seen), ...unseen],
  };
}

/** `CellBasis.columnsOnFace`, for the rotated coefficients. */
export function rotatedColumns({ rotation, faceRows }: FaceBasis, columns: Float64Array): Float64Array {
  if (!rotation) return columns;
  const width = columns.length / rotation.length;
  return columns.map((_, at) => {
    const row = Math.floor(at / width);
    return row < faceRows
      ? rotation[row].reduce((sum, x, l) => sum + x * columns[l * width + (at % width)], 0)
      : 0;
  });
}
