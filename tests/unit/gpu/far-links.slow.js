import { expect, test } from "vitest";
import { createDomain } from "../../../src/engine/domain.ts";
import { EngineBackend } from "../../../src/engine/engine-backend.ts";
import { hilbertOrder } from "../../../src/mesh/topology/hilbert.ts";
import { createEngine } from "../../../src/node/engines/backends.ts";
import { smoothFlow } from "../../support/flows.js";
import { largestDifference, prepare, START, solve } from "../../support/solver.js";

const STEPPING = ["scheme.order=3", "time.integrator=ssprk3", "time.cfl=0.4"];

test("members over 32,768 rows away give the same bits as near ones", async () => {
  const prepared = await prepare(smoothFlow("quads", 2, 1 / 190), { set: STEPPING });
  const order = hilbertOrder(prepared.problem.mesh);
  const solveInOrder = async (cells) => {
    const domain = createDomain(prepared.problem.mesh, [cells], new Int32Array());
    const { engine } = await createEngine(prepared.problem, domain, { backend: "gpu" });
    const backend = new EngineBackend(prepared.problem, engine);
    await backend.load(prepared.initialState, START);
    await backend.advance(1, Infinity);
    const state = await backend.read();
    await backend.dispose();
    return {
      state,
      wide: engine.workspace.chunks.chunks[0].entries.filter((word, at) => at % 4 === 3 && word > 0).length,
    };
  };
  const curve = await solveInOrder(order);
  const scattered = await solveInOrder(
    order.map((_, localIndex) => order[(7919 * localIndex) % order.length]),
  );
  expect(scattered.wide).toBeGreaterThan(curve.wide);
  expect(largestDifference(curve.state, scattered.state)).toBe(0);
  const exact = await solve(prepared, { backend: "cpu" }, 1);
  expect(largestDifference(curve.state, exact.state)).toBeLessThan(2e-6);
});
