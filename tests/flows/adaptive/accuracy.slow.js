import { expect, test } from "vitest";
import { runTrial } from "../../../src/verify/stability.ts";
import { greatest, mean } from "../../support/flow-measures.js";
import { tube } from "../../support/flows.js";
import { riemannSolution } from "../../support/riemann.js";
import { cylindricalNoh, leBlanc, planarNoh } from "../robustness/cold-gas.js";
import { listLeaves, outcome, simulating } from "./cases.js";

test.each(["triangles", "quads"])(
  "a vortex that crosses a jump of level on %s keeps about order 4",
  async (shape) => {
    const fixed = [
      "time.end=2",
      `mesh.generate=${shape}`,
      "adapt.levels=1",
      "adapt.threshold=0",
      'adapt.where="x > 6"',
    ];
    const errorAt = async (h) => (await outcome("vortex", { set: [...fixed, `mesh.h=${h}`] })).errors.rho;
    const [coarse, fine] = [await errorAt(1 / 4), await errorAt(1 / 8)];
    for (const norm of ["l1", "linf"]) expect(Math.log2(coarse[norm] / fine[norm])).toBeGreaterThan(3.8);
  },
);

test.each(["triangles", "quads"].flatMap((shape) => ["split", "levels"].map((grid) => ({ shape, grid }))))(
  "noise does not grow on $grid $shape",
  async (trial) => {
    const { failures } = await runTrial(
      { ...trial, sides: "periodic", scheme: "linear", order: 5, h: 1 / 12, seed: 1 },
      { backend: "gpu" },
    );
    expect(failures).toEqual([]);
  },
);

test.each([
  ["Noh's planar problem", planarNoh(6), 0.03],
  ["Noh's cylindrical problem", cylindricalNoh(3), 0.09],
  ["LeBlanc's tube", leBlanc(6), 0.03],
])("%s is right with four levels", async (_, { input, density }, tolerance) => {
  const { cells } = await outcome({ ...input, adapt: { levels: 4 } }, { backend: "gpu" });
  const exact = ({ x, y }) => density([x, y]);
  expect(greatest(cells, ({ level }) => level)).toBe(4);
  expect(mean(cells, (cell) => Math.abs(cell.density - exact(cell))) / mean(cells, exact)).toBeLessThan(
    tolerance,
  );
});

test("Sedov's shock reaches its radius with four levels", async () => {
  const { cells, first, last } = await outcome("sedov-adaptive", { set: ["mesh.h=0.3", "adapt.levels=4"] });
  const peak = cells.reduce((best, cell) => (cell.density > best.density ? cell : best));
  expect(Math.hypot(peak.x, peak.y)).toBeCloseTo(1, 1);
  expect(peak.level).toBe(4);
  expect(last.energy / first.energy).toBeCloseTo(1, 5);
});

test("a strong shock never outruns its finest cells", async () => {
  const [left, right] = [
    [1, 0, 1000],
    [1, 0, 0.01],
  ];
  const exact = riemannSolution(left, right);
  await simulating(
    { ...tube(left, right, { h: 1 / 15, end: 0.018 }), adapt: { levels: 3 } },
    {},
    async (simulation) => {
      let speed = 40;
      while (exact(speed)[0] === 1) speed -= 0.01;
      while (simulation.time < 0.018) {
        await simulation.advance({ steps: 1 });
        const fields = await simulation.fields();
        const near = listLeaves(simulation.mesh, fields).filter(
          ({ x }) => Math.abs(x - 0.5 - speed * simulation.time) < 0.015,
        );
        expect(new Set(near.map(({ level }) => level))).toEqual(new Set([3]));
      }
    },
  );
});
