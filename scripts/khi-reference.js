// Makes the reference of `teno bench --to-error`: the low Fourier modes of khi-smooth's last density, on fine squares.
// After `npm run build`: node scripts/khi-reference.js [CELLS_ACROSS], and then `npm run format`.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { ERROR_CASE, REFERENCE_FILE } from "../dist/src/bench/error-run.js";
import { Simulation } from "../dist/src/index.js";

const ACROSS = Number(process.argv[2] ?? 256);
/** The highest modes along x and y. Those beyond add 1e-5 to the density, in the mean. */
const [HIGHEST_M, HIGHEST_N] = [24, 64];
/** Coefficients are whole multiples of this, which keeps the file small. */
const UNIT = 1e-7;

if (!(ACROSS > 2 * HIGHEST_N)) throw new Error(`Give more than ${2 * HIGHEST_N} cells across.`);
const set = ["mesh.generate=quads", `mesh.h=1/${ACROSS}`];
const simulation = await Simulation.create(ERROR_CASE, { set });
await simulation.advance();
const { density } = await simulation.fields();
const { cellCentroids } = simulation.mesh;
await simulation.dispose();

/** What averaging over a cell leaves of a wave. */
const sinc = (mode) => (mode === 0 ? 1 : Math.sin((Math.PI * mode) / ACROSS) / ((Math.PI * mode) / ACROSS));

function coefficients(m, n) {
  let [a, b] = [0, 0];
  for (let cell = 0; cell < density.length; cell++) {
    const phase = 2 * Math.PI * (m * cellCentroids[2 * cell] + n * cellCentroids[2 * cell + 1]);
    a += density[cell] * Math.cos(phase);
    b += density[cell] * Math.sin(phase);
  }
  // A mode with m > 0 also stands for its conjugate, at −m and −n.
  const factor = (m > 0 ? 2 : 1) / (density.length * sinc(m) * sinc(n) * UNIT);
  return [Math.round(factor * a), Math.round(factor * b)];
}

const modes = Array.from({ length: HIGHEST_M + 1 }, (_, m) =>
  Array.from({ length: 2 * HIGHEST_N + 1 }, (_, i) => coefficients(m, i - HIGHEST_N)).flat(),
);
mkdirSync(dirname(REFERENCE_FILE), { recursive: true });
writeFileSync(REFERENCE_FILE, JSON.stringify({ set, unit: UNIT, modes }));
