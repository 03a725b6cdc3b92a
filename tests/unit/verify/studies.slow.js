import { expect, test } from "vitest";
import { teno } from "../../support/runs.js";

async function expectPass(line) {
  const { code, stdout, stderr } = await teno("verify", ...line.split(" "), "--json").ended;
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout).rows.at(-1).fittedL2Order).toBeGreaterThan(0);
}

test.each(["advection", "vortex", "advection-3d", "curved-wall"])("teno verify %s passes", expectPass);

test.each([2, 3, 4])("the 3D study passes on other tetrahedra too, of seed %i", (seed) =>
  expectPass(`advection-3d --shapes tets --set mesh.seed=${seed}`),
);

test("a shear layer grows at its true rate between unequal densities too", async () => {
  const { code, stdout, stderr } = await teno("verify", "shear-layer", "--backend", "gpu", "--json").ended;
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout).shearLayer.map(({ ratio }) => ratio)).toEqual([1, 2, 10]);
});
