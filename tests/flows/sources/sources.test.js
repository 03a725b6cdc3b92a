import { describe, expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { largestDifference, prepare, solve } from "../../support/solver.js";
import { atmosphere, fall, manufactured } from "./forced-flows.js";

const CPU = { backend: "cpu" };
const GPU = { backend: "gpu" };
const fastest = ({ velocity }) => velocity.reduce((most, u) => Math.max(most, Math.abs(u)), 0);

describe("gravity", () => {
  test("uniform gas falls freely, and stays as it is", async () => {
    const { fields } = await solve(await prepare(fall("triangles", [0, -9.81])), CPU);
    for (let cell = 0; cell < fields.density.length; cell++) {
      expect(fields.velocity[3 * cell + 1]).toBeCloseTo(-0.981, 10);
      expect(fields.density[cell]).toBeCloseTo(1.2, 10);
      expect(fields.pressure[cell]).toBeCloseTo(1, 10);
    }
  });

  test("an atmosphere at rest stays at rest", async () => {
    const { fields } = await solve(await prepare(atmosphere("triangles", 0.1, 0.3)), CPU);
    expect(fastest(fields)).toBeLessThan(2e-5);
  });
});

describe("[source]", () => {
  test("a manufactured flow under gravity is kept, by both back ends alike", async () => {
    const prepared = await prepare(manufactured("triangles", 1 / 10, 3), { set: ["time.end=0.05"] });
    const [cpu, gpu] = [await solve(prepared, CPU), await solve(prepared, GPU)];
    expect(errorNorms(prepared, cpu.state, cpu.time).rho.l1).toBeLessThan(5e-3);
    expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(2e-5);
  });
});

test.each([
  ["equations.gravity=[0,0,-1]", "equations.gravity: the mesh is 2D, so give 2 components."],
  ["equations.gravity=-9.81", "equations.gravity: must be a list with an entry for each of 2 or 3 axes"],
  ["equations.gravity=[0,sqrt(y-0.5)]", "equations.gravity.1: the acceleration is not finite"],
  ["source.momentum=[0,0,1]", "source.momentum: the mesh is 2D, so give 2 components."],
  ["source.energy=log(0.05-t)", "source.energy: the rate is not finite"],
  ["source.energie=1", 'source.energie: unknown key. Did you mean "energy"?'],
])("%s is refused", async (setting, message) => {
  await expect(prepare(fall("triangles", [0, -1]), { set: [setting] })).rejects.toThrow(message);
});
