import { describe, test } from "vitest";
import {
  conserved,
  dot,
  eulerIn,
  forAll,
  gases,
  normals,
  physicalFlux,
  plus,
  primitive,
  scaled,
  soundSpeed,
} from "../support/ideal-gas.js";
import { expectNear } from "../support/near.js";

describe.each([2, 3])("in %iD", (dimension) => {
  const equations = eulerIn(dimension);
  const { width } = equations;
  const fields = Array.from({ length: width }, (_, field) => field);

  function eigenvectors(gas, normal, isLowMach) {
    const waves = equations.characteristics(isLowMach);
    waves.placeAt(Float64Array.from(conserved(gas)), Float64Array.from(normal));
    return {
      left: fields.map((field) => fields.map((i) => waves.fromConserved[field * width + i])),
      right: fields.map((field) => fields.map((i) => waves.toConserved[i * width + field])),
    };
  }

  test.each([false, true])("the left eigenvectors invert the right ones, low-mach %s", (isLowMach) =>
    forAll(gases(dimension), normals(dimension), (gas, normal) => {
      const { left, right } = eigenvectors(gas, normal, isLowMach);
      expectNear(
        left.flatMap((row) => right.map((column) => dot(row, column))),
        fields.flatMap((row) => fields.map((column) => Number(row === column))),
      );
    }),
  );

  test("the flux's numerical Jacobian stretches each right eigenvector by its wave's speed", () =>
    forAll(gases(dimension), normals(dimension), (gas, normal) => {
      const step = 1e-6;
      eigenvectors(gas, normal).right.forEach((vector, field) => {
        const [ahead, behind] = [step, -step].map((by) =>
          physicalFlux(primitive(plus(conserved(gas), vector, by)), normal),
        );
        const speed = dot(gas.u, normal) + ([-1, 0, 1][field] ?? 0) * soundSpeed(gas);
        expectNear(scaled(plus(ahead, behind, -1), 0.5 / step), scaled(vector, speed), 1e-6);
      });
    }));

  test("the fastest speed is the flow's, with its weight, plus that of sound", () =>
    forAll(gases(dimension), (gas) => {
      const speeds = [1, 2].map((weight) =>
        equations.fastestSpeed(Float64Array.from(conserved(gas)), 0, weight),
      );
      expectNear(
        speeds,
        [1, 2].map((weight) => weight * Math.hypot(...gas.u) + soundSpeed(gas)),
      );
    }));
});
