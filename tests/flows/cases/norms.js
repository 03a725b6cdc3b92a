// Each shipped case, shortened, and the norms that it gave when they were last written by `npm run norms`.
import { existsSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { leafProblem } from "../../../src/adapt/leaf-problem.ts";
import { estimateCellCount } from "../../../src/mesh/generators/index.ts";
import { loadCase } from "../../../src/node/case/case-file.ts";
import { shippedCases } from "../../../src/node/case/shipped-cases.ts";
import { INTEGRATORS } from "../../../src/scheme/time/integrators.ts";
import { changeNorms } from "../../../src/verify/change-norms.ts";
import { prepare, solve } from "../../support/solver.js";

const CELLS = 300;
/** In more of these long steps, rounding would tip many choices of stencils on so coarse a mesh. */
const STAGES = 12;

/** Kinds of run that no shipped case is: a case, and its settings. */
const VARIANTS = {
  "steady-nozzle": ["nozzle", "time={steady=true}"],
  "axisymmetric-sedov": ["sedov", "equations.axisymmetric=true"],
  "slow-vortex": ["vortex", "initial.p=1000"],
};

export const SHIPPED = [...(await shippedCases()).keys()];
export const NAMES = [...SHIPPED, ...Object.keys(VARIANTS)];
export const FOLDER = new URL("../../../cases/norms/", import.meta.url);
export const fileOf = (name) => new URL(`${name}.json`, name in VARIANTS ? import.meta.url : FOLDER);
const caseOf = (name) => VARIANTS[name] ?? [name];

/** Settings that shorten a case. They are stored with its norms. */
export async function shortening(name) {
  const [input, ...set] = caseOf(name);
  const { mesh } = await loadCase(input);
  let { h } = mesh;
  for (let tries = 0; tries < 100 && estimateCellCount({ ...mesh, h }) > CELLS; tries++) h *= 1.1;
  return [`mesh.h=${h.toPrecision(3)}`, ...set];
}

export async function measureNorms(name, set, backend) {
  const prepared = await prepare(caseOf(name)[0], { set });
  const { integrator, adapt } = prepared.problem;
  const { state, step, dt, time, grid } = await solve(
    prepared,
    { backend },
    Math.round(STAGES / INTEGRATORS[integrator].length),
  );
  const problem = grid ? leafProblem(grid) : prepared.problem;
  const initialState = adapt?.initialOn(problem.mesh) ?? prepared.initialState;
  return {
    set,
    cells: problem.mesh.cellCount,
    steps: step,
    time: time || dt,
    ...changeNorms({ problem, initialState }, state),
  };
}

export async function expectStoredNorms(name, backend, { relative, absolute }) {
  expect(existsSync(fileOf(name)), `${name} has stored norms. Write them with npm run norms`).toBe(true);
  const stored = JSON.parse(readFileSync(fileOf(name), "utf8"));
  const ours = await measureNorms(name, stored.set, backend);
  const near = (value, floor) => expect.closeTo(value, -Math.log10(2 * (relative * value + floor)));
  expect(ours, "After a deliberate change of the method or the case, use npm run norms").toEqual({
    ...stored,
    time: near(stored.time, 0),
    l2: stored.l2.map((value) => near(value, absolute)),
    linf: stored.linf.map((value) => near(value, absolute)),
  });
}
