import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createEquations, FLUX_NAMES } from "../../../src/physics/index.ts";
import {
  between,
  conserved,
  dot,
  eulerIn,
  fluxOf,
  forAll,
  GAMMA,
  gases,
  movingAt,
  normals,
  outerStateOf,
  primitive,
  scaled,
  soundSpeed,
} from "../../support/ideal-gas.js";
import { expectNear } from "../../support/near.js";

const asValues = ({ rho, u, p }) => [rho, ...u, p];
const expectSame = (actual, expected) => expectNear(asValues(actual), asValues(expected));
const atMach = (gas, normal, mach) => movingAt(gas, normal, mach * soundSpeed(gas));
const [SUBSONIC, SUPERSONIC] = [between(-0.99, 0.99), between(1.01, 3)];

describe.each([2, 3])("in %iD", (dimension) => {
  const equations = eulerIn(dimension);
  const gas = gases(dimension);
  const faces = fc.record({ inner: gas, average: gas, normal: normals(dimension) });

  const outside = (type, { inner, average, normal }, values = []) =>
    primitive(outerStateOf(equations, type)(conserved(inner), conserved(average), normal, values, 0));
  const leavingAt = (face, mach) => ({ ...face, average: atMach(face.average, face.normal, mach) });

  test("a wall mirrors the face value", () =>
    forAll(faces, (face) =>
      expectSame(outside("wall", face), movingAt(face.inner, face.normal, -dot(face.inner.u, face.normal))),
    ));

  test.each(FLUX_NAMES)("with %s a wall passes no mass or energy, and only pushes along its normal", (name) =>
    forAll(faces, (face) => {
      const flux = fluxOf(equations, name)(
        conserved(face.inner),
        conserved(outside("wall", face)),
        face.normal,
        [],
      );
      expectNear(flux, scaled([0, ...face.normal, 0], dot(flux.slice(1, -1), face.normal)));
    }),
  );

  test("state gives its values, and outflow the cell's average", () =>
    forAll(faces, gas, (face, given) => {
      expectSame(outside("state", face, asValues(given)), given);
      expectSame(outside("outflow", face), face.average);
    }));

  test("a pressure outlet sets the pressure alone, and nothing once the gas leaves faster than sound", () =>
    forAll(faces, gas, SUBSONIC, SUPERSONIC, (face, { p }, slowly, fast) => {
      const [slow, quick] = [leavingAt(face, slowly), leavingAt(face, fast)];
      expectSame(outside("pressure-outlet", slow, [p]), { ...slow.average, p });
      expectSame(outside("pressure-outlet", quick, [p]), quick.average);
    }));

  test("a reservoir keeps its entropy and enthalpy, and meets the gas inside on that gas's isentrope", () => {
    const regimes = new Set();
    forAll(faces, gas, SUBSONIC, fc.boolean(), (anyFace, { rho, p }, mach, isAskew) => {
      const { normal } = anyFace;
      const inner = atMach(anyFace.inner, normal, mach);
      const inward = scaled(normal, -1);
      const direction = isAskew ? inward.map((part, axis) => 3 * part + Number(axis === 0)) : inward;
      const outer = outside("reservoir", { ...anyFace, inner }, [
        rho,
        p,
        ...scaled(direction, Number(isAskew)),
      ]);
      const speed = Math.hypot(...outer.u);
      const expansion = 1 - (outer.p / inner.p) ** ((GAMMA - 1) / (2 * GAMMA));
      const matched = dot(inner.u, normal) + (2 * soundSpeed(inner) * expansion) / (GAMMA - 1);
      const regime = matched > 0 ? "back" : speed > soundSpeed(outer) - 1e-9 ? "choked" : "in";
      regimes.add(regime);
      if (regime !== "choked") expectNear([dot(outer.u, normal)], [matched]);
      else expectNear([speed], [soundSpeed(outer)]);
      const entropy = (side) => side.p / side.rho ** GAMMA;
      if (regime === "back") return expectNear([outer.p, entropy(outer)], [p, entropy(inner)]);
      const enthalpy = (side) => (GAMMA * side.p) / side.rho / (GAMMA - 1);
      expectNear(
        [entropy(outer), enthalpy(outer) + speed ** 2 / 2],
        [entropy({ rho, p }), enthalpy({ rho, p })],
      );
      expectNear(outer.u, scaled(direction, speed / Math.hypot(...direction)));
    });
    expect(regimes.size).toBe(3);
  });

  test("a supersonic far field takes everything from upstream", () =>
    forAll(faces, gas, SUPERSONIC, SUBSONIC, (face, far, fast, slowly) => {
      const [entering, calm] = [atMach(far, face.normal, -fast), atMach(far, face.normal, slowly)];
      const leaving = leavingAt(face, fast);
      expectSame(outside("farfield", leavingAt(face, slowly), asValues(entering)), entering);
      expectSame(outside("farfield", leaving, asValues(calm)), leaving.average);
    }));

  test("a subsonic far field takes a Riemann invariant from each side, and the rest from upstream", () => {
    const directions = new Set();
    forAll(faces, gas, SUBSONIC, SUBSONIC, (anyFace, anyGas, innerMach, farMach) => {
      const face = leavingAt(anyFace, innerMach);
      const { average, normal } = face;
      const far = atMach(anyGas, normal, farMach);
      const outer = outside("farfield", face, asValues(far));
      const invariant = (side, sign) => dot(side.u, normal) + (sign * 2 * soundSpeed(side)) / (GAMMA - 1);
      const carried = (side) => [side.p / side.rho ** GAMMA, ...movingAt(side, normal, 0).u];
      const leaves = dot(outer.u, normal) > 0;
      expectNear([invariant(outer, 1), invariant(outer, -1)], [invariant(average, 1), invariant(far, -1)]);
      expectNear(carried(outer), carried(leaves ? average : far));
      directions.add(leaves);
    });
    expect(directions.size).toBe(2);
  });
});

test.each([
  ["state", 7],
  ["farfield", 7],
  ["outflow", 3],
])("advection carries the face value out through %s, and %d in", (type, entering) => {
  const velocity = [0, 0].map((value) => ({ kind: "number", value }));
  const equations = createEquations({ type: "advection", parameters: { velocity }, dimension: 2 });
  const fluxAt = (u, v) => {
    const [normal, values] = [
      [0.6, 0.8],
      [u, v, 7],
    ];
    return fluxOf(equations, FLUX_NAMES[0])(
      [2],
      outerStateOf(equations, type)([2], [3], normal, values, 0),
      normal,
      values,
    )[0];
  };
  expectNear([fluxAt(3, 4), fluxAt(-3, -4)], [5 * 2, -5 * entering]);
});
