// One Rayleigh–Taylor wave: its linear growth rate, and the mushroom that it becomes.
import { greatest } from "../../tests/support/flow-measures.js";
import { plot, readHistory, solve, tabulate } from "./runs.js";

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

/** The mode's velocity goes as cosh(σ t), so the kinetic energies at two times give σ. */
function growthRate(run) {
  const rows = readHistory(run);
  const halfway = rows.find(({ time }) => time > HALF_TIME - 1e-6);
  const ratio = Math.sqrt(rows.at(-1).kinetic_energy / halfway.kinetic_energy);
  return Math.acosh((ratio + Math.sqrt(ratio * ratio + 8)) / 4) / HALF_TIME;
}

export async function rayleighTaylor() {
  const modes = [80, 160, 320].map((across) => ({
    ...solve("rayleigh-taylor", linearMode(across)),
    label: `h = 1/${across}`,
  }));
  await tabulate(modes, (_cells, run) => ({ "Growth rate": growthRate(run).toFixed(2) }));
  const run = solve("rayleigh-taylor");
  await tabulate([run], (cells) => ({
    "Spike's tip": greatest(
      cells.filter(({ rho }) => rho > 1.5),
      ({ y }) => y,
    ).toFixed(3),
  }));
  plot("rayleigh-taylor", [run], "--zoom 0:0.25,0.2:0.85 --width 700");
}
