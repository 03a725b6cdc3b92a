import { expect, test } from "vitest";
import { largestDifference, prepare, solve } from "../../support/solver.js";
import { dyedTube, totalOf } from "./dyed-flows.js";

const tube = { ...dyedTube("triangles", 1 / 20), scheme: { order: 3 } };

test("through a shock, scalars are conserved, bounded, and not felt by the gas", async () => {
  const prepared = await prepare(tube, { set: ["time.cfl=0.4"] });
  const { state, fields } = await solve(prepared, { backend: "cpu" });
  expect(totalOf(prepared, state, 5) / totalOf(prepared, prepared.initialState, 5)).toBeCloseTo(1, 13);
  expect(Math.max(...fields.even.map((value) => Math.abs(value - 0.3)))).toBeLessThan(1e-14);
  expect(Math.min(...fields.dye)).toBeGreaterThan(-0.01);
  expect(Math.max(...fields.dye)).toBeLessThan(1.01);
  const plain = await prepare(tube, {
    set: ["time.cfl=0.4", "equations.scalars=", "initial.even=", "initial.dye="],
  });
  const gas = await solve(plain, { backend: "cpu" });
  expect(largestDifference(gas.fields.density, fields.density)).toBeLessThan(1e-12);
});

test.each([
  ['["density"]', 'scalars.0: "density" is the name of a field or a key. Choose another.'],
  ['["dye","Mach"]', 'scalars.1: "Mach" is the name of a field'],
  ['["type"]', "is the name of a field or a key"],
  ['["sin"]', "is the name of a function or a variable"],
  ['["x"]', "is the name of a function or a variable"],
  ['["constructor"]', "is the name of a function or a variable"],
  ['["dye","Dye"]', "is in the list twice"],
  ['["a<b"]', "is no name. Start with a letter"],
  ["[1]", "must be a name in quotes"],
  ['["a","b","c","d","e","f","g","h","i"]', "has 9 names, and the limit is 8"],
])("scalars = %s is refused", async (names, message) => {
  await expect(prepare(tube, { set: [`equations.scalars=${names}`] })).rejects.toThrow(message);
});

test("a wall takes no scalar", async () => {
  await expect(prepare(tube, { set: ["boundary.0.dye=1"] })).rejects.toThrow('type "wall" takes no dye');
});
