import { expect, test } from "vitest";
import { tube } from "../../support/flows.js";
import { NONE, prepare, solve, withBackend } from "../../support/solver.js";
import { slowVortex } from "./slow-vortex.js";

const scheme = { "low-mach": true };

test("Gresho's vortex at Mach 0.01 keeps 97% of its energy to t = 0.5, and never gains", async () => {
  await withBackend(
    await slowVortex({ shape: "quad", count: 24, scheme }),
    { backend: "gpu" },
    async (solver) => {
      const energy = async () => (await solver.measure(NONE, NONE)).totals.kinetic_energy;
      const energies = [await energy()];
      for (let part = 1; part <= 20; part++) {
        await solver.advance(Infinity, part / 40);
        energies.push(await energy());
        expect(energies[part]).toBeLessThan(energies[part - 1]);
      }
      expect(energies[20] / energies[0]).toBeGreaterThan(0.97);
    },
  );
});

test("Sod's tube stays clean", async () => {
  const sod = async (scheme) => {
    const prepared = await prepare(tube([1, 0, 1], [0.125, 0, 0.1], { end: 0.2, scheme }));
    return (await solve(prepared, { backend: "cpu" })).fields;
  };
  const [{ density, velocity }, plain] = [await sod(scheme), await sod({})];
  expect(Math.max(...density)).toBeLessThan(1.005);
  expect(Math.min(...density)).toBeGreaterThan(0.124);
  // Between the rarefaction and the shock, the gas moves at 0.9275.
  expect(Math.max(...velocity)).toBeLessThan(Math.max(...plain.velocity) + 0.01 * 0.9275);
});
