import { SHAPE_INDEX, SHAPES } from "../../../src/mesh/shapes.ts";
import { INTEGRATORS } from "../../../src/scheme/time/integrators.ts";
import { stepBounds } from "../../../src/scheme/time/step-bounds.ts";
import { NONE, prepare, withBackend } from "../../support/solver.js";
import { lattice } from "../../unit/mesh/lattice.js";

const MACH = 0.01;

/**
 * Gresho's vortex on a periodic lattice, where every cell is at its limit at once. Its cells are `stretch` times
 * as high as wide, and the vortex drifts along x at Mach `drift`.
 */
export function slowVortex({ shape, count, stretch = 1, drift = 0, scheme = {}, time = {} }) {
  const axes = ["x", "y", "z"].slice(0, SHAPES[SHAPE_INDEX[shape]].dimension);
  const counts = [stretch * count, count, count];
  const mesh = lattice(shape, counts, (point) => point.map((x, axis) => x / counts[axis]));
  const dip = "r < 0.2 ? 12.5*r^2 : (r < 0.4 ? 12.5*r^2 + 4 - 20*r + 4*log(5*r) : 4*log(2) - 2)";
  const input = {
    mesh: { periodic: axes.map((axis) => [`${axis}min`, `${axis}max`]) },
    scheme,
    time: { end: 1000, ...time },
    define: { r: "hypot(x - 0.5, y - 0.5) + 1e-12", swirl: "max(0, min(5*r, 2 - 5*r))" },
    initial: {
      rho: 1,
      u: `${drift / MACH} - swirl*(y - 0.5)/r`,
      v: "swirl*(x - 0.5)/r",
      ...(axes.length === 3 && { w: "r < 0.3 ? 0.5 : 0" }),
      p: `${1 / (1.4 * MACH ** 2)} + (${dip})`,
    },
  };
  return prepare(input, { mesh });
}

/**
 * What is left of the kinetic energy after this many stages; and the pressure's range over ρcU, which is near the
 * Mach number in a sound solution and near 1 once any cell is unstable.
 */
export function runStages(prepared, backend, stages) {
  const { integrator, equations, endTime } = prepared.problem;
  return withBackend(prepared, { backend }, async (solver) => {
    const energy = async () => (await solver.measure(NONE, NONE)).totals.kinetic_energy;
    const before = await energy();
    const { retries } = await solver.advance(Math.ceil(stages / INTEGRATORS[integrator].length), endTime);
    const state = await solver.read();
    const pressures = Array.from({ length: state.length / equations.variableCount }, (_, cell) =>
      equations.library.f64("pressure")(state.subarray(cell * equations.variableCount)),
    );
    const noise = (Math.max(...pressures) / Math.min(...pressures) - 1) / (1.4 * MACH);
    return { retries, noise, energy: (await energy()) / before };
  });
}

/** On a lattice, for a gas at rest: the same case with steps `factor` times as long, whatever the limits. */
export function withLongerSteps(prepared, factor) {
  const { problem } = prepared;
  const [reach] = stepBounds(problem, Int32Array.of(0)).cflLengths;
  const cfl = (factor * reach * problem.scales.length) / problem.mesh.cellDiameters[0];
  return {
    ...prepared,
    problem: { ...problem, cfl, isCflGiven: true, scheme: { ...problem.scheme, "step-limits": false } },
  };
}
