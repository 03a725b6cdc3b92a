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
  solverFunction,
  soundSpeed,
} from "../../support/ideal-gas.js";
import { expectNear } from "../../support/near.js";

describe.each([2, 3])("in %iD", (dimension) => {
  const equations = eulerIn(dimension);
  const { variableCount } = equations;
  const fields = Array.from({ length: variableCount }, (_, field) => field);

  function eigenvectors(gas, normal, isLowMach = false) {
    const library = equations.library.with({ IS_LOW_MACH: isLowMach });
    const eigensystem = library.f64("eigensystem_at")(conserved(gas), normal);
    const columns = (name) =>
      fields.map((k) =>
        solverFunction(library, name)(
          eigensystem,
          fields.map((i) => Number(i === k)),
        ),
      );
    const left = columns("to_characteristic");
    return {
      left: fields.map((field) => left.map((column) => column[field])),
      right: columns("from_characteristic"),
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
        const speed =
          dot(gas.u, normal) + (field === 0 ? -1 : Number(field === variableCount - 1)) * soundSpeed(gas);
        expectNear(scaled(plus(ahead, behind, -1), 0.5 / step), scaled(vector, speed), 1e-6);
      });
    }));

  test("the fastest speed is the flow's, with its weight, plus that of sound", () =>
    forAll(gases(dimension), (gas) => {
      const speeds = [1, 2].map((weight) => equations.library.f64("max_wave_speed")(conserved(gas), weight));
      expectNear(
        speeds,
        [1, 2].map((weight) => weight * Math.hypot(...gas.u) + soundSpeed(gas)),
      );
    }));
});
