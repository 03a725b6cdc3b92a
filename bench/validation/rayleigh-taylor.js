// One Rayleigh–Taylor wave, against the linear growth rate and Goncharov's speed of the bubble.
import { greatest, integral, least } from "../../tests/support/flow-measures.js";
import { plot, readCells, solve, tabulate } from "./runs.js";

const WAVE_NUMBER = 8 * Math.PI;
const INTERVAL = 0.15;

/** The interface's amplitude, from the first Fourier mode of the mass in each column. The densities differ by 1. */
const amplitude = (cells) => -8 * integral(cells, ({ x, rho }) => rho * Math.cos(WAVE_NUMBER * x));

/** The light gas rises along the walls. The mean of the first and the last place with half the density is its tip. */
function bubbleTip(cells) {
  const beside = cells.filter(({ x, y }) => Math.min(x, 0.25 - x) < 0.006 && y < 0.55);
  const first = least(
    beside.filter(({ rho }) => rho < 1.5),
    ({ y }) => y,
  );
  const last = greatest(
    beside.filter(({ rho, y }) => rho > 1.5 && y < first + 0.02),
    ({ y }) => y,
  );
  return (first + last) / 2;
}

export async function rayleighTaylor() {
  const run = solve("rayleigh-taylor");
  const at = (time) =>
    readCells({
      ...run,
      solution: run.solution.replace(/\d+/, (last) =>
        `${Math.round(time / INTERVAL)}`.padStart(last.length, "0"),
      ),
    });
  for (let i = 0; i <= 13; i++) {
    const c = await at(i * INTERVAL);
    console.log(i * INTERVAL, amplitude(c), bubbleTip(c));
  }
  await tabulate([run], async (cells) => ({
    "Spike's tip": greatest(
      cells.filter(({ rho }) => rho > 1.5),
      ({ y }) => y,
    ).toFixed(3),
  }));
  plot("rayleigh-taylor", [run], "--width 400");
}
