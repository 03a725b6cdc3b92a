// Small problems on which the scheme's rules should matter. Each gives one figure, of which less is better.
import { fileURLToPath } from "node:url";
import { measureErrorRun } from "../../dist/src/bench/error-run.js";
import { timed } from "../../dist/src/bench/timing.js";
import { BreakdownError, Simulation } from "../../dist/src/index.js";
import { seededRandom } from "../../dist/src/mesh/generators/random.js";
import { loadCase, prepareCase } from "../../dist/src/node/case/case-file.js";
import { createBackend } from "../../dist/src/node/engines/backends.js";
import { planLayers, runLayer } from "../../dist/src/verify/shear-layer.js";
import { densityError, excursions, greatest, listCells } from "../../tests/support/flow-measures.js";
import { referenceSolution } from "../../tests/support/references.js";

const START = { step: 0, time: 0 };
const NONE = new Int32Array(0);
const NOISE = 1e-4;

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const box = (...lengths) => lengths.map((length) => [0, length]);

/** `measure` gets the simulation at its start. Without a breakdown it gives the figure, and with one Infinity. */
const simulated = (input, own, measure) => async (set) => {
  const simulation = await Simulation.create(input, { backend: "gpu", set: [...own, ...set] });
  try {
    return await measure(simulation);
  } catch (error) {
    if (error instanceof BreakdownError) return Infinity;
    throw error;
  } finally {
    await simulation.dispose();
  }
};

const atEnd = (measure) => async (simulation) => {
  await simulation.advance();
  return measure(listCells(simulation.mesh, await simulation.fields()));
};

async function exactError(simulation) {
  await simulation.advance();
  return Object.values(await simulation.errors())[0].l1;
}

/** The same below the watch on divergence, which would end a run that grows. */
const onBackend = (input, measure) => async (set) => {
  const prepared = await prepareCase(await loadCase(input, { set }));
  const backend = await createBackend(prepared.problem, { backend: "gpu" });
  return measure(backend, prepared).finally(() => backend.dispose());
};

/**
 * The greatest noise in energy after some steps of the linear scheme in uniform flow, over that at the start.
 * Noise in density would hide a slow growth, since a gas at rest keeps it for ever.
 */
const noiseGain = (input, steps) =>
  onBackend(
    {
      initial: { rho: 1.4, p: 1 },
      time: { end: 1e6 },
      ...input,
      scheme: { type: "linear", ...input.scheme },
    },
    async (backend, { initialState: uniform, problem }) => {
      const { variableCount } = problem.equations;
      const random = seededRandom(1);
      await backend.load(
        uniform.map((value) => value + NOISE * (2 * random() - 1)),
        START,
      );
      if ((await backend.advance(steps, Infinity)).breakdown) return Infinity;
      const noise = (await backend.read()).map((value, at) => Math.abs(value - uniform[at]) / NOISE);
      return greatest(
        noise.filter((_, at) => (at + 1) % variableCount === 0),
        (size) => size,
      );
    },
  );

const stepsRedone = (input) =>
  onBackend(input, async (backend, { initialState, problem }) => {
    await backend.load(initialState, START);
    const { retries, step, breakdown } = await backend.advance(Infinity, problem.endTime);
    return breakdown ? Infinity : retries / step;
  });

/** A steady run's residual after some steps, over its first. */
const residualLeft = (input, steps) =>
  onBackend(input, async (backend, { initialState }) => {
    const residualAfter = async (count) =>
      (await backend.advance(count, Infinity)).breakdown
        ? Infinity
        : (await backend.measure(NONE, NONE)).residuals[0];
    await backend.load(initialState, START);
    const first = await residualAfter(1);
    return (await residualAfter(steps)) / first;
  });

/** Mach 0.38 round a cylinder of unit diameter, on a ring whose cells grow outward. */
const cylinder = (around) => ({
  mesh: {
    generate: "quads",
    box: box("log(40)", "2*pi"),
    h: `2*pi/${around}`,
    map: ["exp(x)/2*cos(y)", "exp(x)/2*sin(y)"],
  },
  time: { steady: true, method: "explicit" },
  initial: { rho: 2, u: 1, p: "2/(1.4*0.38^2)" },
  boundary: [{ on: "xmin", type: "wall" }, { type: "farfield" }],
});

const OBLIQUE_SHOCK = {
  mesh: { generate: "triangles", box: box(1, 1), h: 1 / 10 },
  time: { steady: true },
  initial: { rho: 1.4, u: "2*cos(pi/18)", v: "-2*sin(pi/18)", p: 1 },
  boundary: [{ on: "ymin", type: "wall" }, { type: "farfield" }],
};

const AEROFOIL = {
  mesh: { file: fromRoot("tests/flows/steady/naca0012.msh") },
  time: { steady: true },
  initial: { rho: 1.4, u: "0.8*cos(1.25*pi/180)", v: "0.8*sin(1.25*pi/180)", p: 1 },
  boundary: [{ on: "wall", type: "wall" }, { type: "farfield" }],
};

/** After Quirk: one row of cells is denser by 1% for a short way. */
const DUCT = {
  mesh: { generate: "quads", box: box(3, 0.24), h: 0.02, periodic: ["y"] },
  time: { end: 0.38 },
  initial: {
    rho: "x < 0.2 ? 1.4*216/41 : 1.4*(1 + 0.01*(abs(y - 0.11) < 0.01 && x < 0.3))",
    u: "x < 0.2 ? 175/36 : 0",
    p: "x < 0.2 ? 251/6 : 1",
  },
  boundary: [{ type: "state" }],
};

const GRESHO = {
  mesh: { generate: "quads", box: box(1, 1), h: 1 / 24, periodic: ["x", "y"] },
  time: { end: 0.25 },
  define: { r: "hypot(x - 0.5, y - 0.5) + 1e-12", swirl: "max(0, min(5*r, 2 - 5*r))" },
  initial: {
    rho: 1,
    u: "-swirl*(y - 0.5)/r",
    v: "swirl*(x - 0.5)/r",
    p: "1/(gamma*0.01^2) + (r < 0.2 ? 12.5*r^2 : r < 0.4 ? 12.5*r^2 + 4 - 20*r + 4*log(5*r) : 4*log(2) - 2)",
  },
};

const LEBLANC = {
  mesh: { generate: "triangles", box: box(1, 0.08), h: 1 / 50 },
  equations: { gamma: 5 / 3 },
  time: { end: 0.5 },
  initial: { rho: "x < 0.5 ? 1 : 1e-3", p: "x < 0.5 ? 0.2/3 : 2e-10/3" },
  boundary: [{ on: ["xmin", "xmax"], type: "state" }, { type: "wall" }],
};

/** A profile is carried along thin arcs, which grow outward. It should stay as it is. */
const ARCS = {
  mesh: { generate: "quads", box: box(1, 1), h: 1 / 16, map: ["radius*sin(x)", "radius*cos(x)"] },
  equations: { type: "advection", velocity: ["y", "-x"] },
  time: { end: 0.5 },
  define: { radius: "1 + 0.02*(4^y - 1)/3", profile: "sin(150*(hypot(x, y) - 1))" },
  initial: { q: "profile" },
  exact: { q: "profile" },
  boundary: [{ type: "state" }],
};

/** A wave of density whose slope and curvature vanish together. */
const FLAT_WAVE = {
  mesh: { generate: "quads", box: box(1, 0.125), h: 1 / 64, periodic: ["x", "y"] },
  time: { end: 0.25 },
  define: { wave: "1 + 0.2*sin(2*pi*(x - t))^3" },
  initial: { rho: "wave", u: 1, p: 1 },
  exact: { rho: "wave" },
};

const WALLS = [{ type: "wall" }];
const triangles = { generate: "triangles", box: box(1, 1), h: 1 / 12 };
const NARROW_TUBE = ["mesh.box=[[0,1],[0,0.1]]"];

const tubeError = (name, own) =>
  simulated(
    name,
    [...NARROW_TUBE, ...own],
    atEnd((cells) => densityError(cells, referenceSolution(name))),
  );

export const PROBLEMS = {
  laxOvershoot: {
    title: "Lax's tube: overshoot of density",
    measure: simulated(
      "lax",
      NARROW_TUBE,
      atEnd((cells) => excursions(cells, referenceSolution("lax")).overshoot),
    ),
  },
  shearLayer: {
    title: "Tanh layer: error of the growth rate",
    async measure(set) {
      const { growthRate, theory } = await runLayer(planLayers({ ratios: [1] })[0], { backend: "gpu", set });
      return growthRate === null ? Infinity : Math.abs(growthRate / theory - 1);
    },
  },
  duct: {
    title: "Mach 6 shock on squares: cross flow",
    measure: simulated(
      DUCT,
      [],
      atEnd((cells) => greatest(cells, ({ v }) => Math.abs(v))),
    ),
  },
  planeShock: {
    title: "Mach 6 shock into a plane ripple, at `cfl` = 1.3: cross flow",
    measure: simulated(
      DUCT,
      [
        "initial.rho=x < 0.2 ? 1.4*216/41 : 1.4 + 0.014*sin(20*x)",
        "scheme.step-limits=false",
        "time.cfl=1.3",
        "time.integrator=ssprk43",
      ],
      atEnd((cells) => greatest(cells, ({ v }) => Math.abs(v))),
    ),
  },
  gresho: {
    title: "Gresho's vortex at Mach 0.01: change of kinetic energy",
    measure: simulated(GRESHO, [], async (simulation) => {
      const before = await simulation.measure();
      await simulation.advance();
      return Math.abs((await simulation.measure()).kinetic_energy / before.kinetic_energy - 1);
    }),
  },
  leBlanc: { title: "LeBlanc's tube: share of steps redone", measure: stepsRedone(LEBLANC) },
  slottedCylinder: {
    title: "Slotted cylinder at order 6: excursion from its range",
    measure: simulated(
      "rotation",
      ["mesh.h=1/32", "time.end=pi/2", "scheme.order=6"],
      atEnd((cells) => greatest(cells, ({ q }) => Math.max(q - 1, -q))),
    ),
  },
  smoothKhi: {
    title: "Smooth KHI at h = 1/32: L1 error",
    measure: async (set) => (await measureErrorRun(1 / 32, set, { backend: "gpu" })).error,
  },
  smoothKhiCost: {
    title: "Smooth KHI: CPU seconds of stepping",
    measure: simulated("khi-smooth", [], async (simulation) => {
      await simulation.step();
      return (await timed(() => simulation.advance())).cpu;
    }),
  },
  flatWave: { title: "Wave with flat points: L1 error", measure: simulated(FLAT_WAVE, [], exactError) },
  shuOsher: {
    title: "Shu–Osher at order 6: L1 error",
    measure: simulated(
      "shu-osher",
      ["mesh.box=[[0,10],[0,0.4]]", "mesh.periodic=[y]", "boundary.2.type=outflow", "scheme.order=6"],
      atEnd((cells) => densityError(cells, referenceSolution("shu-osher", { cells: 2000 }))),
    ),
  },
  advection: {
    title: "Advected sine wave: L1 error",
    measure: simulated("advection", ["mesh.h=1/20"], exactError),
  },
  arcs: { title: "Advection along thin arcs: L1 error", measure: simulated(ARCS, [], exactError) },
  closedBox: {
    title: "Closed box of triangles at order 6: gain of noise",
    measure: noiseGain({ mesh: triangles, scheme: { order: 6 }, boundary: WALLS }, 1500),
  },
  oneSidedBox: {
    title: "Closed box of squares with no mirrors, at order 6: gain of noise",
    measure: noiseGain(
      {
        mesh: { ...triangles, generate: "quads" },
        scheme: { order: 6, "mirror-walls": false },
        boundary: WALLS,
      },
      1500,
    ),
  },
  openBox: {
    title: "Box of triangles with `zero-gradient`: gain of noise",
    measure: noiseGain({ mesh: triangles, boundary: [{ type: "zero-gradient" }] }, 1000),
  },
  prisms: {
    title: "Closed box of prisms at order 4: gain of noise",
    measure: noiseGain(
      {
        mesh: { generate: "prisms", box: box(1, 1, 1), h: 1 / 7 },
        scheme: { order: 4, "mirror-walls": false },
        boundary: WALLS,
      },
      300,
    ),
  },
  ring: {
    title: "Ring with far fields: gain of noise",
    measure: noiseGain({ ...cylinder(24), boundary: [{ type: "farfield" }] }, 300),
  },
  gradedMesh: {
    title: "The NACA 0012's mesh with far fields: gain of noise",
    measure: noiseGain(
      { ...AEROFOIL, time: { steady: true, method: "explicit" }, boundary: [{ type: "farfield" }] },
      500,
    ),
  },
  obliqueShock: { title: "Steady oblique shock: residual left", measure: residualLeft(OBLIQUE_SHOCK, 50) },
  aerofoil: { title: "Steady NACA 0012: residual left", measure: residualLeft(AEROFOIL, 100) },
  longSteps: {
    title: "Sod's tube with `cfl` = 3: L1 error",
    measure: tubeError("sod", ["time.integrator=ssprk43", "time.cfl=3"]),
  },
};
