import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { Simulation } from "../../../src/index.ts";
import { scratch } from "../../support/runs.js";
import { largestDifference, prepare, solve } from "../../support/solver.js";
import { fluent } from "../../unit/mesh/readers/writers.js";
import { blast, expandingBall, pipe } from "./revolved-flows.js";

const scratchFile = scratch();
const CPU = { backend: "cpu" };
const ORDER_3 = ["scheme.order=3"];

test("gas that moves along the axis stays exactly as it is", async () => {
  const prepared = await prepare(pipe("mixed", 1 / 8, { rho: 1.3, u: 0.7, p: 2 }), { set: ORDER_3 });
  expect((await solve(prepared, CPU, 3)).state).toEqual(prepared.initialState);
});

test("totals and forces are those of the whole revolution, and mass and energy are conserved", async () => {
  const input = { ...blast("triangles", 1 / 8), output: { forces: ["xmax", "ymax"] } };
  const simulation = await Simulation.create(input, { ...CPU, set: [...ORDER_3, "initial.rho=y"] });
  const first = await simulation.measure();
  expect(first.mass).toBeCloseTo((2 * Math.PI) / 3, 10);
  expect([first.force_xmax_x, first.force_ymax_y]).toEqual([expect.closeTo(0.1 * Math.PI, 9), 0]);
  await simulation.step(5);
  expect(await simulation.measure()).toMatchObject({
    mass: expect.closeTo(first.mass, 13),
    energy: expect.closeTo(first.energy, 13),
  });
  await simulation.dispose();
});

test("a ball of gas expands as the exact solution does, on both back ends", async () => {
  const prepared = await prepare(expandingBall("triangles", 1 / 12, 3), {
    set: ["scheme.type=linear", "time.cfl=0.4"],
  });
  const [cpu, gpu] = [await solve(prepared, CPU), await solve(prepared, { backend: "gpu" })];
  expect(errorNorms(prepared, cpu.state, cpu.time).rho.l1).toBeLessThan(0.015);
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(1e-4);
});

test("an entry for the axis is harmless", async () => {
  const input = pipe("quads", 1 / 4, { rho: 1, p: 1 });
  const plain = await prepare(input);
  const given = await prepare({
    ...input,
    boundary: [{ on: "ymin", type: "state", rho: 5, p: 5 }, ...input.boundary],
  });
  expect(given.problem.patches).toEqual(plain.problem.patches);
  expect(given.notices).toEqual([]);
});

test("a Fluent zone of type axis is refused, unless the case says whether it is axisymmetric", async () => {
  const file = `${scratchFile()}.cas`;
  const square = {
    points: [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ],
    cells: [["quad", 0, 1, 2, 3]],
    groups: {
      centre: [[0, 1]],
      rest: [
        [1, 2],
        [2, 3],
        [3, 0],
      ],
    },
  };
  writeFileSync(file, Buffer.from(fluent(square)).toString().replace("wall centre", "axis centre"));
  const input = { ...blast(), mesh: { file } };
  await expect(prepare(input, { set: ["equations.axisymmetric="] })).rejects.toThrow(/"centre"/);
  await prepare(input, { set: ["equations.axisymmetric=false"] });
  expect((await prepare(input)).notices).toEqual([]);
});

test.each([
  [["mesh.box=[[0,1],[-1,1]]"], /axisymmetric: y is the radius, and is negative at .*Mesh only the half/],
  [["mesh.generate=hexes", "mesh.box=[[0,1],[0,1],[0,1]]"], /this mesh is 3D. Give a 2D section/],
  [['mesh.periodic=["y"]'], /periodic along x alone/],
  [["equations.gravity=[0,-9.81]"], /pulls toward the axis on all sides/],
  [["equations.axisymmetric=2"], /must be true or false/],
])("%s is refused", async (set, message) => {
  await expect(prepare(blast("quads", 1 / 4), { set })).rejects.toThrow(message);
});
