import { Simulation } from "../../../src/node/simulation.ts";
import { listCells } from "../../support/flow-measures.js";
import { unitBox } from "../../support/solver.js";

/** Lends `use` a simulation. */
export async function simulating(input, options, use) {
  const simulation = await Simulation.create(input, options);
  try {
    return await use(simulation);
  } finally {
    await simulation.dispose();
  }
}

/** The cells at the end or after `steps`, and the history's columns at the start and then. */
export const outcome = (input, options, steps) =>
  simulating(input, options, async (simulation) => {
    const first = await simulation.measure();
    await simulation.advance({ steps });
    const fields = await simulation.fields();
    const { mesh, notices } = simulation;
    const [last, errors] = [await simulation.measure(), await simulation.errors()];
    return {
      first,
      last,
      errors,
      fields,
      mesh,
      notices,
      steps: simulation.steps,
      cells: listCells(mesh, fields),
    };
  });

const inside = "hypot(x - 0.35, y - 0.3) < 0.17";

/** A blast between walls, which is off centre so that it soon meets two. */
export const blast = (mesh, more = {}) => ({
  mesh: { generate: "triangles", box: unitBox(2), h: 1 / 8, ...mesh },
  adapt: { levels: 2 },
  time: { end: 0.15 },
  initial: { rho: `${inside} ? 2 : 1`, p: `${inside} ? 5 : 1` },
  boundary: [{ type: "wall" }],
  ...more,
});

const DISC = { box: undefined, ball: { center: [0.5, 0.5], radius: 0.5 } };
const { initial } = blast();

/** Each keeps its mass, and unless gravity works on it, its energy. */
export const CLOSED = {
  "triangles between mirrors": blast(),
  "periodic quadrilaterals": blast({ generate: "quads", h: 1 / 12, periodic: ["x", "y"] }, { boundary: [] }),
  "mixed cells round a corner": blast({
    generate: "mixed",
    cutout: [
      [0.625, 1],
      [0, 0.375],
    ],
  }),
  "a curved disc": blast(DISC),
  "bent quadrilaterals": blast({ generate: "quads", h: 1 / 10, map: ["x + 0.2*y*y", "y*(1 + 0.2*x)"] }),
  "rings round an axis": blast({}, { equations: { axisymmetric: true } }),
  "a viscous gas with dye": blast(
    {},
    {
      equations: { type: "navier-stokes", viscosity: 1e-3, scalars: ["dye"] },
      initial: { ...initial, dye: `${inside} ? 1 : 0` },
      boundary: [{ type: "no-slip" }],
    },
  ),
  gravity: blast({}, { equations: { gravity: [0, -1] } }),
  "order 3": blast({}, { scheme: { order: 3 } }),
  "order 7": blast({}, { scheme: { order: 7 } }),
  CWENO: blast({}, { scheme: { type: "cweno" } }),
  "a strip one cell wide": blast({
    generate: "quads",
    box: [
      [0, 1],
      [0.25, 0.3],
    ],
    h: 0.05,
    periodic: ["y"],
  }),
};

export const OPEN = {
  "a far field that lets eddies out": blast(
    {},
    {
      initial: { ...initial, u: 0.3 },
      time: { end: 0.25 },
      boundary: [{ type: "farfield", rho: 1, u: 0.3, p: 1 }],
    },
  ),
  "a source that changes": blast(
    {},
    { source: { energy: "5*sin(20*t)*x" }, boundary: [{ type: "outflow" }] },
  ),
  advection: {
    ...blast(),
    equations: { type: "advection", velocity: ["0.5 - y", "x - 0.5"] },
    time: { end: 1 },
    initial: { q: `${inside} ? 1 : 0` },
    boundary: [{ type: "state", q: 0 }],
  },
};
