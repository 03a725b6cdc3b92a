import { expect, test } from "vitest";
import { createBackend } from "../../../src/node/engines/backends.ts";
import { NONE, prepare, START } from "../../support/solver.js";
import { withRanks } from "../../unit/distributed/local-ranks.js";
import { outcome } from "../adaptive/cases.js";

const NOZZLE = {
  mesh: {
    generate: "quads",
    box: [
      [0, 2],
      [0, 0.1],
    ],
    map: ["x", "y*(1.125 + cos(pi*x)/8)"],
  },
  time: { steady: true },
  initial: { rho: "0.9 - 0.3*x", u: "0.5 + 0.5*x", p: "0.85 - 0.3*x" },
  boundary: [
    { on: "xmin", type: "reservoir", rho: 1, p: 1 },
    { on: "xmax", type: "outflow" },
    { type: "wall" },
  ],
  output: { flows: ["xmin", "xmax", "ymax"] },
};
/** Through a plane sonic throat of half-height H and wall curvature κ: H ρ₀ c₀ (2/(γ + 1))³ (1 − (γ + 1)(Hκ)²/90), after Sauer. */
const CHOKED_FLOW = ((0.1 * Math.sqrt(1.4)) / 1.2 ** 3) * (1 - (2.4 * ((0.01 * Math.PI ** 2) / 8) ** 2) / 90);

test("the flows through a nozzle converge to that of its sonic throat", async () => {
  const errorAt = async (h) => {
    const { last } = await outcome(NOZZLE, { set: [`mesh.h=${h}`], backend: "gpu" });
    expect(Math.abs(last.flow_ymax / CHOKED_FLOW)).toBeLessThan(1e-6);
    return Math.max(Math.abs(last.flow_xmax / CHOKED_FLOW - 1), Math.abs(last.flow_xmin / CHOKED_FLOW + 1));
  };
  const [coarse, fine] = [await errorAt(1 / 20), await errorAt(1 / 40)];
  expect(coarse).toBeLessThan(5e-6);
  expect(fine).toBeLessThan(coarse / 3);
});

const BLAST = {
  mesh: {
    generate: "mixed",
    box: [
      [0, 1],
      [0, 1],
    ],
    h: 1 / 12,
  },
  scheme: { order: 3 },
  time: { end: 0.2 },
  initial: { rho: "1 + 0.2*x", u: "0.3*sin(3*y)", p: "hypot(x - 0.7, y - 0.5) < 0.25 ? 3 : 1" },
  boundary: [{ on: "xmax", type: "farfield", rho: 1.2, p: 1 }, { type: "wall" }],
  output: {
    integrals: { enstrophy: "vorticity^2/2", moment: "rho*x" },
    fields: { spin: "vorticity" },
    flows: "xmax",
  },
};

test.each(["gpu", "cpu"])("three ranks report what one device does, on the %s", async (backend) => {
  const { problem, initialState, flowSides } = await prepare(BLAST);
  const observe = async (open) => {
    const solver = await open(problem, { backend });
    await solver.load(initialState, START);
    await solver.advance(5, Infinity);
    const seen = [await solver.means(), await solver.measure(NONE, NONE, flowSides.get("xmax"))];
    await solver.dispose();
    return seen;
  };
  const alone = await observe(createBackend);
  expect(alone[1].integrals[0]).toBeGreaterThan(0);
  expect(await withRanks(3, observe)).toEqual(alone);
});

test("on a mesh that adapts, the device reports what f64 does", async () => {
  const [gpu, cpu] = await Promise.all(
    ["gpu", "cpu"].map((backend) =>
      outcome({ ...BLAST, adapt: { levels: 2, threshold: 0, where: "x + t > 0.7" } }, { backend }, 22),
    ),
  );
  expect(gpu.last.cells).toBeGreaterThan(gpu.first.cells);
  for (const name of ["enstrophy", "moment", "flow_xmax"])
    expect(gpu.last[name] / cpu.last[name], name).toBeCloseTo(1, 2);
  const gaps = gpu.cells.map(({ spin }, cell) => Math.abs(spin - cpu.cells[cell].spin));
  expect(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toBeLessThan(1e-2);
});
