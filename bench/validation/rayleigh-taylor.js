// One Rayleigh–Taylor wave: its linear growth rate, and the mushroom that it becomes.
import { greatest, integral } from "../../tests/support/flow-measures.js";
import { plot, readCells, solve, tabulate } from "./runs.js";

const HALF_TIME = 0.6;

/** Starts the shipped case with its linear mode, too weak to steepen, on half a wavelength of squares. */
const linearMode = (across) => [
  "mesh.generate=quads",
  `mesh.h=1/${across}`,
  "mesh.box=[[0,0.125],[0.25,0.75]]",
  "define.mode=1e-3*exp(-8*pi*abs(y-0.5))",
  "initial.u=(heavy?1:-1)*mode*sin(8*pi*x)",
  "initial.v=-mode*cos(8*pi*x)",
  `time.end=${2 * HALF_TIME}`,
  `output.every=${HALF_TIME}`,
];

/** The mode's velocity goes as cosh(σ t), so its amplitudes at two times give σ. */
async function growthRate(cells, run) {
  const amplitude = (state) => integral(state, ({ x, v }) => v * Math.cos(8 * Math.PI * x));
  const ratio = amplitude(cells) / amplitude(await readCells({ ...run, solution: "solution_0001.vtu" }));
  return Math.acosh((ratio + Math.sqrt(ratio * ratio + 8)) / 4) / HALF_TIME;
}

export async function rayleighTaylor() {
  const modes = [80, 160, 320].map((across) => ({
    ...solve("rayleigh-taylor", linearMode(across)),
    label: `h = 1/${across}`,
  }));
  await tabulate(modes, async (cells, run) => ({ "Growth rate": (await growthRate(cells, run)).toFixed(2) }));
  const run = solve("rayleigh-taylor");
  await tabulate([run], (cells) => ({
    "Spike's tip": greatest(
      cells.filter(({ rho }) => rho > 1.5),
      ({ y }) => y,
    ).toFixed(3),
  }));
  plot("rayleigh-taylor", [run], "--zoom 0:0.25,0.2:0.85 --width 700");
}
