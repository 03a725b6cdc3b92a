export interface PaperRow {
  cells: number;
  linf: number;
  l2: number;
}

/** The meshes of the advection tables of Ji, Liang and Fu: h = 1/13, 1/20, 1/40, 1/80 and 1/160. */
const CELLS = [374, 918, 3674, 14860, 58330];

/** By order. The paper gives the same errors for TENO and for the linear scheme. */
const ERRORS: Record<number, { linf: number[]; l2: number[] }> = {
  3: {
    linf: [8.65e-2, 2.37e-2, 3.33e-3, 3.78e-4, 5.14e-5],
    l2: [4.58e-2, 1.3e-2, 1.64e-3, 2.01e-4, 2.56e-5],
  },
  4: {
    linf: [7.99e-3, 2.26e-3, 9.05e-5, 6.59e-6, 5.6e-7],
    l2: [3.52e-3, 8.29e-4, 3.28e-5, 2.15e-6, 1.57e-7],
  },
  5: {
    linf: [9.16e-3, 1.06e-3, 3.43e-5, 9.68e-7, 3.33e-8],
    l2: [4.8e-3, 5.58e-4, 1.59e-5, 4.95e-7, 1.61e-8],
  },
  6: {
    linf: [7.94e-4, 8.25e-5, 1.21e-6, 2.21e-8, 3.72e-10],
    l2: [3.17e-4, 2.6e-5, 3.5e-7, 5.48e-9, 9.69e-11],
  },
};

/** How far a mesh's cell count may be from the paper's to count as the same mesh. */
const SAME_MESH = 0.1;

/** The paper's row for a mesh of about this many triangles, if it has one. */
export function paperRow(order: number, cells: number): PaperRow | undefined {
  const index = CELLS.findIndex((count) => Math.abs(cells / count - 1) < SAME_MESH);
  const errors = ERRORS[order];
  if (index < 0 || !errors) return undefined;
  return { cells: CELLS[index], linf: errors.linf[index], l2: errors.l2[index] };
}
