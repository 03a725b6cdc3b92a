import { toFields } from "../../../src/case/prepare/units.ts";
import { frictionOn } from "../../../src/engine/measure/friction.ts";
import { sideCentre } from "../../../src/mesh/geometry/geometry.ts";
import { largestDifference, NONE, prepare, unitBox, withBackend } from "../../support/solver.js";

export const dimensionOf = (generate) => (["tets", "hexes", "prisms"].includes(generate) ? 3 : 2);

/** Runs a case to its end, or for `steps`. `frictions` are those of each of its `output.surface`. */
export async function runFlow(input, options, steps = Infinity) {
  const prepared = await prepare(input);
  const { problem, surfaceSides, initialState } = prepared;
  return withBackend(prepared, options, async (backend) => {
    const advance = await backend.advance(steps, problem.isSteady ? Infinity : problem.endTime);
    const state = await backend.read();
    const frictions = {};
    for (const [name, sides] of surfaceSides)
      frictions[name] = frictionOn(
        problem,
        sides,
        (await backend.measure(NONE, sides)).sideStates,
        advance.time,
      );
    const [before, fields] = [initialState, state].map((each) => toFields(problem, each));
    return { ...advance, mesh: problem.mesh, state, before, fields, frictions };
  });
}

/**
 * Air between a still, adiabatic wall and one that moves at a fixed temperature, in SI units. It starts from a state
 * with neither the right slope nor the heating. Its errors are shares of the speed, the heating, the stress and the power.
 */
export async function couetteErrors({ generate, order = 5, across = 10 }, options) {
  const dimension = dimensionOf(generate);
  const [gap, speed, wall, viscosity, prandtl, gasConstant] = [2e-3, 200, 300, 0.04, 0.72, 287];
  const h = gap / across;
  const { mesh, fields, frictions } = await runFlow(
    {
      mesh: {
        generate,
        box: [
          [0, 3 * h],
          [0, gap],
          [0, 3 * h],
        ].slice(0, dimension),
        h,
        periodic: ["x", "z"].slice(0, dimension - 1),
      },
      equations: { type: "navier-stokes", viscosity, prandtl, "gas-constant": gasConstant },
      scheme: { order },
      time: { end: (3 * gap ** 2) / viscosity, integrator: "ssprk43" },
      initial: { rho: 1, p: gasConstant * wall },
      boundary: [
        { on: "ymin", type: "no-slip" },
        { on: "ymax", type: "no-slip", u: speed, T: wall },
      ],
      output: { surface: ["ymin", "ymax"] },
    },
    options,
  );
  const heating = (prandtl * speed ** 2) / (2 * 3.5 * gasConstant);
  const stress = (viscosity * speed) / gap;
  const heights = Array.from(fields.density, (_, cell) => mesh.cellCentroids[cell * dimension + 1] / gap);
  const worst = (values) => Math.max(...values.map(Math.abs));
  return {
    velocity: worst(heights.map((y, cell) => fields.velocity[3 * cell] / speed - y)),
    heating: worst(heights.map((y, cell) => (fields.temperature[cell] - wall) / heating - (1 - y * y))),
    friction: worst([
      ...frictions.ymin.map((side) => side.stress[0] / stress - 1),
      ...frictions.ymax.map((side) => side.stress[0] / stress + 1),
    ]),
    heatFlux: worst([
      ...frictions.ymin.map((side) => side.heatFlux / (stress * speed)),
      ...frictions.ymax.map((side) => side.heatFlux / (stress * speed) - 1),
    ]),
  };
}

/** A weak wave of shear along the box's diagonal: its rate of decay over the exact one, ν k². */
export async function shearDecay({ generate, order = 5, across, viscosity = 0.02, end = 0.2 }, options) {
  const dimension = dimensionOf(generate);
  const axes = ["x", "y", "z"].slice(0, dimension);
  const wave = `0.01 * sin(2 * pi * (${axes.join(" + ")}))`;
  const { mesh, before, fields, time } = await runFlow(
    {
      mesh: { generate, box: unitBox(dimension), h: 1 / across, periodic: axes },
      equations: { type: "navier-stokes", viscosity },
      scheme: { order },
      time: { end, integrator: "ssprk43" },
      initial: { rho: 1, p: 1, u: wave, v: `-${wave}` },
    },
    options,
  );
  const amplitude = ({ velocity }) =>
    velocity.reduce((sum, u, at) => sum + mesh.cellVolumes[Math.floor(at / 3)] * u * before.velocity[at], 0);
  return (
    Math.log(amplitude(before) / amplitude(fields)) / (time * viscosity * dimension * (2 * Math.PI) ** 2)
  );
}

/** A smooth flow with Sutherland's kind of law and a boundary of each kind, for comparing runs with each other. */
export function everyBoundary(generate, order, across) {
  const dimension = dimensionOf(generate);
  return {
    mesh: { generate, box: unitBox(dimension), h: 1 / across },
    equations: { type: "navier-stokes", viscosity: "0.03 * T^1.5 / (T + 0.4)", "gas-constant": 2 },
    scheme: { order },
    time: { end: 10, integrator: "ssprk3" },
    initial: {
      rho: "1 + 0.2 * sin(3*x + 2*y + z) + 4 * (x + y > 1.6)",
      u: "0.3 + 0.2 * cos(2*y + x)",
      v: "0.1 * sin(4*x + z)",
      p: "2 + 0.3*x*y",
    },
    boundary: [
      { on: "xmin", type: "state" },
      { on: "xmax", type: "pressure-outlet", p: 2 },
      { on: "ymin", type: "no-slip", u: "0.2 * x + t", T: 1.2 },
      { on: "ymax", where: "x < 0.5", type: "wall" },
      { type: "no-slip", u: 0.1 },
    ],
    output: { surface: ["ymin", "ymax"] },
  };
}

/** The largest differences between the two back ends after a few steps: in the state, the time, and a wall's stress. */
export async function backendGaps(input, options = {}) {
  const cpu = await runFlow(input, { backend: "cpu" }, 5);
  const gpu = await runFlow(input, { backend: "gpu", ...options }, 5);
  const [exact, rounded] = [cpu, gpu].map(({ frictions }) =>
    frictions.ymin.flatMap(({ stress, heatFlux }) => [...stress, heatFlux]),
  );
  return [
    largestDifference(cpu.state, gpu.state),
    Math.abs(gpu.time / cpu.time - 1),
    largestDifference(exact, rounded),
  ];
}

/**
 * A standing shock at Mach 2 and Prandtl 3/4, started at half its width: its final width over Becker's. The width is
 * ∫ (u₁ − u)(u − u₂) dx / (u₁ − u₂)², which his ODE gives in closed form.
 */
export async function beckerWidth({ generate, order = 5, across = 25 }, options) {
  const [gamma, viscosity, h] = [1.4, 0.1, 1 / across];
  const ahead = 2 * Math.sqrt(gamma);
  const behind = (3 / 8) * ahead;
  const variableCount =
    (4 * gamma * viscosity * (ahead + behind)) / (3 * ahead * (gamma + 1) * (ahead - behind));
  const { mesh, fields } = await runFlow(
    {
      mesh: {
        generate,
        box: [
          [-1, 0.6],
          [0, 3 * h],
        ],
        h,
        periodic: ["y"],
      },
      equations: { type: "navier-stokes", viscosity, prandtl: 0.75 },
      scheme: { order },
      time: { end: 1.5, integrator: "ssprk43" },
      define: { speed: `${(ahead + behind) / 2} - ${(ahead - behind) / 2} * tanh(x / ${variableCount})` },
      initial: {
        rho: `${ahead} / speed`,
        u: "speed",
        p: `${ahead} / speed * (1 + (${ahead ** 2} - speed^2) / 7)`,
      },
      boundary: [{ type: "state" }],
    },
    options,
  );
  const overlap = (cell) => (ahead - fields.velocity[3 * cell]) * (fields.velocity[3 * cell] - behind);
  const integral = mesh.cellVolumes.reduce((sum, volume, cell) => sum + volume * overlap(cell), 0) / (3 * h);
  return integral / (ahead - behind) ** 2 / variableCount;
}

/**
 * A flat plate at Re 10,000 and Mach 0.3, on quadrilaterals up to 43 times as long as thick: the friction over
 * Blasius's, between 0.2 and 0.9 of its length. A viscosity in proportion to T leaves his law as it is. The top
 * lies two lengths away: held at the free stream's pressure from nearer, it makes the pressure rise along the plate.
 */
export async function blasiusFriction({ order = 5, steps = 40 }, options) {
  const [reynolds, pressure] = [1e4, 1 / (1.4 * 0.3 ** 2)];
  const heating = 1 + 0.2 * 0.3 ** 2;
  const input = {
    mesh: {
      generate: "quads",
      box: [
        [-0.5, 1],
        [0, 7 / 6],
      ],
      h: 1 / 24,
      map: ["0.15*sinh(2.6*x)", "0.012*sinh(5*y)"],
    },
    equations: { type: "navier-stokes", viscosity: `T / ${pressure * reynolds}`, "gas-constant": 1 },
    scheme: { order },
    time: { steady: true },
    initial: { rho: 1, u: 1, p: pressure },
    boundary: [
      { on: "ymin", where: "x > 0", type: "no-slip" },
      { on: "ymin", type: "wall" },
      { on: "xmin", type: "reservoir", rho: heating ** 2.5, p: pressure * heating ** 3.5 },
      { type: "pressure-outlet", p: pressure },
    ],
    output: { surface: "ymin" },
  };
  const { mesh, frictions } = await runFlow(input, options, steps);
  return Array.from(mesh.boundaries.get("ymin")).flatMap((side, row) => {
    const [x] = sideCentre(mesh, side);
    return x > 0.2 && x < 0.9 ? [(frictions.ymin[row].stress[0] * Math.sqrt(reynolds * x)) / 0.33206] : [];
  });
}
