// Measures src/scheme/time/measured-limits.ts, in about half an hour: npm run build && node scripts/step-limits.js && npm run format
// Every cell of a lattice is at its limit at once, so no other mesh of that flatness bears shorter steps.
import { writeFileSync } from "node:fs";
import { seededRandom } from "../dist/src/mesh/generators/random.js";
import { loadCase, prepareCase } from "../dist/src/node/case/case-file.js";
import { createBackend } from "../dist/src/node/engines/backends.js";
import { toRawMesh } from "../dist/src/simulation/setup/caller-mesh.js";
import { roughness } from "../dist/src/verify/stability.js";

/** Each is its cell's height over its width, and the shift of one row against the last. The first is the regular one. */
const LATTICES = {
  triangles: [
    [Math.sqrt(0.75), 0.5],
    [1, 0],
    [2.5, 0],
    [8, 0],
  ],
  quads: [
    [1, 0],
    [1.7, 0],
    [8, 0],
  ],
};
/** With a CFL number that is safe, and one that is not. */
const INTEGRATORS = { ssprk3: [0.35, 1.6], ssprk43: [0.5, 2.6], ssprk104: [1, 4.8] };
const ORDERS = [3, 4, 5, 6, 7];

function lattice(shape, [height, shift], [across, up]) {
  const node = (i, j) => j * (across + 1) + i;
  const steps = (count) => [...Array(count).keys()];
  const nodes = steps(up + 1).flatMap((j) => steps(across + 1).map((i) => [i - shift * (j % 2), j * height]));
  const cells = steps(up).flatMap((j) =>
    steps(across).flatMap((i) => {
      const [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
      if (shape === "quads") return [[a, b, c, d]];
      return shift && j % 2
        ? [
            [a, b, d],
            [b, c, d],
          ]
        : [
            [a, b, c],
            [a, c, d],
          ];
    }),
  );
  const column = (i) => steps(up).map((j) => [node(i, j), node(i, j + 1)]);
  const row = (j) => steps(across).map((i) => [node(i, j), node(i + 1, j)]);
  return toRawMesh({
    nodes,
    cells,
    boundaries: { xmin: column(0), xmax: column(across), ymin: row(0), ymax: row(up) },
  });
}

const PERIODIC = [
  ["xmin", "xmax"],
  ["ymin", "ymax"],
];

/** Strong noise troubles every cell, and the small stencils bear shorter steps than the large one. */
const noisyGas =
  (mach = 0, angle = 0) =>
  () => ({
    counts: [16, 16],
    noise: 0.6,

    input: {
      mesh: { periodic: PERIODIC },
      time: { end: 80 / (1 + mach) },
      initial: { rho: 1.4, u: mach * Math.cos(angle), v: mach * Math.sin(angle), p: 1 },
    },
  });

/** Gresho's vortex at Mach 0.01, in which the least instability shows. */
const slowVortex = ([height]) => ({
  counts: [Math.round(16 * height), 16],
  input: {
    mesh: { periodic: PERIODIC },
    time: { end: 100 },
    define: {
      size: 16 * height,
      r: "hypot(x/size - 0.5, y/size - 0.5) + 1e-12",
      swirl: "0.01*max(0, min(5*r, 2 - 5*r))",
    },
    initial: {
      rho: 1.4,
      u: "-swirl*(y/size - 0.5)/r",
      v: "swirl*(x/size - 0.5)/r",
      p: "1 + 1.4e-4*(r < 0.2 ? 12.5*r^2 : (r < 0.4 ? 12.5*r^2 + 4 - 20*r + 4*log(5*r) : 4*log(2) - 2))",
    },
  },
});

const advection = (angle) => () => ({
  counts: [16, 16],
  noise: 1,
  input: {
    mesh: { periodic: PERIODIC },
    equations: { type: "advection", velocity: [Math.cos(angle), Math.sin(angle)] },
    scheme: { type: "linear" },
    time: { end: 150 },
    initial: { q: 1 },
  },
});

/** A plane shock into rippled gas, which must stay as smooth as with short steps. */
const shock = (mach) => () => {
  const [rho, p] = [(1.4 * 6 * mach ** 2) / (mach ** 2 + 5), (7 * mach ** 2 - 1) / 6];
  const u = mach * (1 - 1.4 / rho);
  return {
    counts: [120, 8],
    isPlane: true,
    speeds: [Math.sqrt((1.4 * p) / rho), u],
    input: {
      mesh: { periodic: PERIODIC.slice(1) },
      time: { end: 100 / mach },
      initial: {
        rho: `x < 10 ? ${rho} : 1.4 + 0.014*sin(0.4*x)`,
        u: `x < 10 ? ${u} : 0`,
        p: `x < 10 ? ${p} : 1`,
      },
      boundary: [{ on: "xmin", type: "state" }, { type: "outflow" }],
    },
  };
};

/** The largest CFL number at which the probe needs no retry, and ends at most twice as rough as at a safe one. */
async function limitOf(probe, { shape, cell, integrator, order }, ceiling = Infinity) {
  const { counts, noise = 0, input, isPlane = false } = probe(cell);
  let [safe, unsafe] = INTEGRATORS[integrator];
  const set = [
    `scheme.order=${order}`,
    "scheme.step-limits=false",
    `time.cfl=${safe}`,
    `time.integrator=${integrator}`,
  ];
  const { problem, initialState } = await prepareCase(await loadCase(input, { set }), {
    mesh: lattice(shape, cell, counts),
  });
  const { variableCount } = problem.equations;
  const factors = Array.from(problem.mesh.cellVolumes, seededRandom(1));
  const start = initialState.map(
    (value, at) => value * (1 + noise * (factors[Math.floor(at / variableCount)] - 0.5)),
  );
  const roughnessAt = async (cfl) => {
    const backend = await createBackend({ ...problem, cfl }, { backend: "gpu" });
    await backend.load(start, { step: 0, time: 0 });
    // The first waves from a jump are faster than any in the initial state.
    for (const fraction of [5e-4, 2e-3, 5e-3]) await backend.advance(99, fraction * problem.endTime);
    let status = { time: 0, retries: 0 };
    while (status.time < problem.endTime && status.retries === 0)
      status = await backend.advance(25, problem.endTime);
    const state = await backend.read();
    await backend.dispose();
    // In a gas, the momentum across the stream and the energy of slow flow show it first.
    const watched = isPlane ? 2 : variableCount - 1;
    return status.retries > 0
      ? Infinity
      : roughness(
          problem.mesh,
          state.filter((_, at) => at % variableCount === watched),
        );
  };
  // At order 3 the slow vortex sheds up to this much noise in stable steps. An instability gives ten times as much.
  const shed = probe === slowVortex && order === 3 ? 3e-3 : 1e-5;
  const allowed = 2 * (await roughnessAt(safe)) + 2e-3 * Number(isPlane) + shed;
  const holds = async (cfl) => (await roughnessAt(cfl)) <= allowed;
  if (ceiling < unsafe && (await holds(ceiling))) return ceiling;
  for (unsafe = Math.min(unsafe, ceiling); unsafe > 1.02 * safe; ) {
    const middle = Math.sqrt(safe * unsafe);
    if (await holds(middle)) safe = middle;
    else unsafe = middle;
  }
  return safe;
}

async function leastLimit(probes, setting) {
  let least = Infinity;
  for (const probe of probes) least = await limitOf(probe, setting, least);
  return least;
}

/** For Δt = D / (c / sound + |u| / flow). Where a strong shock needs shorter steps than that, both limits fall alike. */
async function limitsOf(setting) {
  const angles = [90, 30, 0, 45, 135].map((degrees) => (degrees * Math.PI) / 180);
  const sound = await leastLimit([noisyGas(), slowVortex], setting);
  const carried = await leastLimit(angles.map(advection), setting);
  const fast = await leastLimit(
    angles.map((angle) => noisyGas(2, angle)),
    setting,
  );
  const flow = Math.min(carried, 2 / (3 / fast - 1 / Math.min(sound, fast)));
  let factor = 1;
  for (const probe of [shock(3), shock(6), shock(20)]) {
    const [c, u] = probe().speeds;
    const cfl = (c + u) / (c / Math.min(sound, flow) + u / flow);
    factor = (await limitOf(probe, setting, factor * cfl)) / cfl;
  }
  console.error(JSON.stringify(setting), sound, flow, factor);
  return [Math.min(sound, flow) * factor, flow * factor];
}

const rounded = (value) => Math.floor(100 * value + 1e-9) / 100;
const table = {};
for (const [shape, cells] of Object.entries(LATTICES)) {
  const family = { flatnesses: [], limits: {}, byOrder: [] };
  for (const cell of cells) {
    const { problem } = await prepareCase(await loadCase(noisyGas()().input), {
      mesh: lattice(shape, cell, [4, 4]),
    });
    family.flatnesses.push(Number(problem.flatness[0].toFixed(2)));
  }
  for (const integrator of Object.keys(INTEGRATORS)) {
    family.limits[integrator] = [];
    for (const cell of cells)
      family.limits[integrator].push((await limitsOf({ shape, cell, integrator, order: 5 })).map(rounded));
  }
  for (const order of ORDERS) {
    const factors = [1, 1];
    for (const integrator of order === 5 ? [] : ["ssprk43", "ssprk104"]) {
      const limits = await limitsOf({ shape, cell: cells[0], integrator, order });
      for (const i of [0, 1]) factors[i] = Math.min(factors[i], limits[i] / family.limits[integrator][0][i]);
    }
    family.byOrder.push(factors.map(rounded));
  }
  table[shape] = family;
}
writeFileSync(
  new URL("../src/scheme/time/measured-limits.ts", import.meta.url),
  `// Written by scripts/step-limits.js.\nexport const MEASURED = ${JSON.stringify(table)};\n`,
);
