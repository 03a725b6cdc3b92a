import { expect, test } from "vitest";
import { InputError } from "../../../src/common/errors.ts";
import { prepare, unitBox } from "../../support/solver.js";

const caseWith = (equations, boundary = { type: "wall" }) => ({
  mesh: { generate: "quads", box: unitBox(2), h: 0.25 },
  equations: { type: "navier-stokes", ...(equations.type ? {} : { "gas-constant": 1 }), ...equations },
  time: { end: 1 },
  initial: { rho: 1, p: "1 + x" },
  boundary: [boundary],
});

test.each([
  [{}, undefined, /equations\.viscosity: is missing\. Give a number/],
  [{ viscosity: -0.1 }, undefined, /equations\.viscosity: is negative \(-0\.1\)\. Give a positive/],
  [{ viscosity: "0.1 * x" }, undefined, /expression of T, with no x, y, z or t/],
  [{ viscosity: "T + t" }, undefined, /expression of T, with no x, y, z or t/],
  [{ viscosity: "1.5 - T" }, undefined, /equations\.viscosity: is -0\.\d+ at T = 1\.\d+/],
  [{ viscosity: "sqrt(1.5 - T)" }, undefined, /must be finite and not negative/],
  [{ viscosity: "T^0.7", "gas-constant": undefined }, undefined, /gas-constant: is missing/],
  [{ viscosity: 1, "gas-constant": undefined }, { type: "no-slip", T: 3 }, /gas-constant: is missing/],
  [{ viscosity: 1, prandtl: 0 }, undefined, /equations\.prandtl: must be greater than 0/],
  [{ viscosity: 1 }, { type: "no-slip", T: -3 }, /boundary\.0\.T: temperature is negative/],
  [{ viscosity: 1 }, { type: "no-slip", w: 1 }, /the mesh is 2D, so w must be 0/],
  [{ viscosity: 1 }, { type: "wall", T: 3 }, /type "wall" takes no T/],
  [{ type: "euler", viscosity: 1 }, undefined, /equations\.viscosity: .*"navier-stokes"/],
  [{ type: "euler" }, { type: "no-slip" }, /"no-slip" needs equations\.type = "navier-stokes"/],
])("refuses %j with %j", async (equations, boundary, message) => {
  const error = await prepare(caseWith(equations, boundary)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
