// The shipped viscous cases, and the figures by which they are known.
import { greatest, integral } from "../../tests/support/flow-measures.js";
import { plot, readCells, readHistory, solve, tabulate } from "./runs.js";
import { spectralEnergies } from "./spectral-vortex.js";

/** Over the last whole period of the lift. */
function shedding(_cells, run) {
  const rows = readHistory(run).map(({ time, force_xmin_x: x, force_xmin_y: y }) => ({
    time,
    drag: 2 * x,
    lift: 2 * y,
  }));
  const [start, end] = rows
    .flatMap((row, i) => {
      const next = rows[i + 1];
      return row.lift < 0 && next?.lift >= 0
        ? [row.time - (row.lift * (next.time - row.time)) / (next.lift - row.lift)]
        : [];
    })
    .slice(-2);
  const period = rows.filter(({ time }) => time >= start && time < end);
  return {
    "Strouhal number": (1 / (end - start)).toFixed(4),
    "Mean drag": (period.reduce((sum, { drag }) => sum + drag, 0) / period.length).toFixed(3),
    "Greatest lift": greatest(period, ({ lift }) => lift).toFixed(3),
  };
}

export async function cylinder() {
  const run = solve("cylinder");
  await tabulate([run], shedding);
  plot(
    "cylinder",
    [run],
    "--field v --zoom -2:12,-3:3 --range -0.6:0.6 --colormap blue-red --contours 12 --fill --width 800",
  );
}

export async function khiViscous() {
  const runs = [32, 48, 64, 96].map((across) => ({
    ...solve("khi-viscous", `mesh.h=1/${across}`),
    label: `h = 1/${across}`,
  }));
  const entropy = (cells) => integral(cells, ({ rho, dye }) => (dye > 0 ? -rho * dye * Math.log(dye) : 0));
  await tabulate(runs, async (_cells, run) => ({
    "Entropy at t = 2": entropy(await readCells({ ...run, solution: "solution_0001.vtu" })).toFixed(4),
    "At t = 4": entropy(await readCells(run)).toFixed(4),
  }));
  plot("khi-viscous", runs, "--field dye --range 0:1 --zoom 0:1,0:1 --columns 4 --colormap blue-red");
}

/** The top of the contour ρ = 90 round the largest vortex. The gas above it has a density near 100. */
export function vortexHeight(cells, level = 90) {
  const over = cells.filter(({ x, y }) => x > 0.75 && x < 0.85 && y < 0.25);
  const inside = over.filter(({ rho }) => rho < level);
  return greatest(inside, ({ x, y, rho }) => {
    const [next] = over.filter((cell) => Math.abs(cell.x - x) < 1e-4 && cell.y > y).sort((a, b) => a.y - b.y);
    return next.rho < level ? y : y + ((next.y - y) * (level - rho)) / (next.rho - rho);
  });
}

export async function viscousShockTube() {
  const run = solve("viscous-shock-tube");
  await tabulate([run], (cells, { retries }) => ({
    "Height of the vortex": vortexHeight(cells).toFixed(3),
    "Greatest density": greatest(cells, ({ rho }) => rho).toFixed(1),
    "Steps redone": retries,
  }));
  plot(
    "viscous-shock-tube",
    [run],
    "--contours 24 --fill --range 20:120 --zoom 0.4:1,0:0.3 --colormap turbo --width 800",
  );
}

export async function taylorGreen() {
  const run = solve("taylor-green");
  const rows = readHistory(run);
  const energyAt = (time) => {
    const after = rows.findIndex((row) => row.time >= time);
    const [a, b] = [rows[after - 1], rows[after]];
    return (
      (a.kinetic_energy + ((b.kinetic_energy - a.kinetic_energy) * (time - a.time)) / (b.time - a.time)) /
      Math.PI ** 3
    );
  };
  const spectral = spectralEnergies(100, 10, 14);
  const column = (time) => [
    `t = ${time}`,
    `${energyAt(time).toFixed(4)} against ${spectral[time].toFixed(4)}`,
  ];
  await tabulate([run], () => Object.fromEntries([2, 4, 6, 8, 10].map(column)));
  plot("taylor-green", [run], "--field speed --slice y=0.1 --time 5 --width 500");
}
