// The one figure to watch while tuning. After `npm run build`: node bench/khi.js [part of an adapter's name]
import { measureRow } from "../dist/src/bench/measure.js";
import { HEADLINE } from "../dist/src/bench/plan.js";

const row = await measureRow(
  { ...HEADLINE, cells: 20_000 },
  { backend: "gpu", adapter: process.argv[2], repeats: 5 },
);
const [median, min, max] = ["median", "min", "max"].map((key) =>
  (row.cpuNsPerCellStep[key] / 1e3).toFixed(2),
);
console.log(`TENO5, characteristic, Kelvin-Helmholtz on ${row.cells} triangles, every cell varying`);
console.log(`${median} CPU µs per cell per step (${min} to ${max} in 5 repeats of ${row.steps} steps)`);
