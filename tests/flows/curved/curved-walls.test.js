import { describe, expect, test } from "vitest";
import { Simulation } from "../../../src/index.ts";
import { createBackend } from "../../../src/node/engines/backends.ts";
import { firstSimilarCells } from "../../../src/reconstruction/sharing/similarity.ts";
import { prepare, START, solve } from "../../support/solver.js";
import { withRanks } from "../../unit/distributed/local-ranks.js";
import { ball, bentBox, closedFlow, cylinder, expectUniformFlowStays } from "./curved-flows.js";

describe.each([
  ["a disc", ball("mixed", 0.3)],
  ["a ball", ball("tets", 0.5)],
  ["bent hexahedra", bentBox("hexes", 1 / 3, 3)],
])("in %s", (_, mesh) => {
  test("uniform flow stays uniform", () => expectUniformFlowStays(mesh, 3, "cpu", 1e-14));

  // The face rules of order 3 are not exact for these curves.
  test("walls keep in mass and energy", async () => {
    const prepared = await prepare(closedFlow(mesh, 3));
    const { cellVolumes, dimension } = prepared.problem.mesh;
    const integral = (state, variable) =>
      cellVolumes.reduce((sum, volume, cell) => sum + volume * state[cell * (dimension + 2) + variable], 0);
    const { state } = await solve(prepared, { backend: "cpu" }, 2);
    for (const variable of [0, dimension + 1])
      expect(integral(state, variable)).toBeCloseTo(integral(prepared.initialState, variable), 13);
  });
});

test("a linear pressure pushes on a curved body with its true volume", async () => {
  const body = cylinder("quads", 16, 5);
  const input = { ...body, scheme: { type: "linear", order: 5 }, initial: { rho: 1, p: "100 + x - 2*y" } };
  const simulation = await Simulation.create(input, { backend: "cpu" });
  const { force_xmin_x: x, force_xmin_y: y } = await simulation.measure();
  await simulation.dispose();
  expect([x, y]).toEqual([-Math.PI / 4, Math.PI / 2].map((force) => expect.closeTo(force, 5)));
});

test("three ranks give the bits of one", async () => {
  const { problem, initialState } = await prepare(closedFlow(ball("triangles", 0.15), 4));
  const advance = async (open) => {
    const backend = await open(problem, { backend: "cpu" });
    await backend.load(initialState, START);
    await backend.advance(1, problem.endTime);
    const state = await backend.read();
    await backend.dispose();
    return state;
  };
  expect(await withRanks(3, advance)).toEqual(await advance(createBackend));
});

test("a curved cell shares no operators with one that has the same corners", async () => {
  const mesh = { ...bentBox("quads", 1 / 4, 2), map: ["x", "y + 0.01*x*(1 - y)*sin(4*pi*x)"] };
  const { problem } = await prepare(closedFlow(mesh, 3));
  expect(new Set(firstSimilarCells(problem.mesh)).size).toBe(1 + 4);
});
