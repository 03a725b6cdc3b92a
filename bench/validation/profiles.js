// The cases whose true solution depends on one coordinate.
import { densityError, excursions, greatest, mean, radiusFrom } from "../../tests/support/flow-measures.js";
import { TUBES } from "../../tests/support/references.js";
import { reference } from "./reference-table.js";
import { ORDERS, percent, plot, scheme, scientific, solve, TENOS_AND_RIVALS, tabulate } from "./runs.js";

async function tubesWith(suffix, settings) {
  for (const name of Object.keys(TUBES)) {
    const { solution, option } = reference(name);
    const runs = ORDERS.map((order) => solve(name, settings, scheme("teno", order)));
    console.log(`${name}\n`);
    await tabulate(runs, (cells) => {
      const { overshoot, undershoot } = excursions(cells, solution);
      const error = scientific(densityError(cells, solution));
      return { "L1 error": error, Overshoot: percent(overshoot), Undershoot: percent(undershoot) };
    });
    plot(name + suffix, runs, `--line y=0.101 ${option}`);
  }
}

export const tubes = () => tubesWith("", []);

export const tubesOnQuads = () =>
  tubesWith("-quads", ["mesh.generate=quads", "mesh.h=1/100", "scheme.variables=conserved"]);

export async function shuOsher() {
  const { solution, option } = reference("shu-osher");
  const strip = ["mesh.box=[[0,10],[0,0.5]]", "mesh.periodic=[y]"];
  const onStrip = (...settings) => solve("shu-osher", strip, ...settings);
  const tenos = ORDERS.map((order) => onStrip(scheme("teno", order)));
  const cwenos = [5, 6].map((order) => onStrip(scheme("cweno", order)));
  const weighted = ["1e3", "1e7", "1e15"].map((weight) => ({
    ...onStrip(scheme("cweno", 5), `scheme.central-weight=${weight}`),
    label: `CWENO5, d′ = ${weight}`,
  }));
  await tabulate([...tenos, ...cwenos, ...weighted], (cells) => {
    const waves = cells.filter(({ x }) => x > 5.7 && x < 7.2);
    const spread = (density) =>
      Math.sqrt(mean(waves, (cell) => density(cell) ** 2) - mean(waves, density) ** 2);
    return {
      "L1 error": scientific(densityError(cells, solution)),
      "L1 error in the short waves": scientific(densityError(waves, solution)),
      "Amplitude kept": percent(spread(({ rho }) => rho) / spread(({ x }) => solution(x)[0])),
    };
  });
  const zoomed = `--line y=0.25 ${option} --zoom 5:7.6,2.9:4.9`;
  plot("shu-osher-orders", tenos, `--line y=0.25 ${option}`);
  plot("shu-osher", [...tenos.slice(2), ...cwenos], zoomed);
  const labels = ["TENO5", ...weighted.map(({ label }) => label)].flatMap((label) => ["--label", label]);
  plot("shu-osher-weights", [tenos[2], ...weighted], zoomed, ...labels);
}

/** `centre` is the explosion's x and y. */
async function compareRadially(name, centre, runs, drawn = runs) {
  const { solution, option } = reference(name);
  const radius = radiusFrom(centre);
  await tabulate(runs, (cells) => ({
    "L1 error of density": scientific(densityError(cells, solution, radius)),
    "L1 error of pressure": scientific(mean(cells, (cell) => Math.abs(cell.p - solution(radius(cell))[2]))),
  }));
  plot(name, drawn, `--radial --field density,pressure ${option}`);
}

export async function explosions() {
  for (const name of ["ep01", "ep02"]) {
    const runs = TENOS_AND_RIVALS.map((settings) => solve(name, settings));
    console.log(`${name}\n`);
    await compareRadially(name, 1, runs, [runs[2], runs[4], runs[5]]);
  }
}

export async function explosion3d() {
  const coarse = ORDERS.map((order) => solve("explosion-3d", "mesh.h=1/8", scheme("teno", order)));
  const fine = solve("explosion-3d", "mesh.h=1/20", scheme("teno", 4));
  await compareRadially("explosion-3d", 0, [...coarse, fine]);
}

export async function sedov() {
  const run = solve("sedov");
  await tabulate([run], (cells) => {
    const radii = cells.filter(({ rho }) => rho > 2).map(radiusFrom(0));
    return {
      "Shock radius": Math.max(...radii).toFixed(3),
      "Greatest density": greatest(cells, ({ rho }) => rho).toFixed(2),
    };
  });
  plot("sedov", [run], `--radial 0,0 --scatter --zoom 0:1.2 ${reference("sedov").option}`);
}
