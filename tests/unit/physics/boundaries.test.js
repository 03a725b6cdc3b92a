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

  test("state gives its values, and zero-gradient the cell's average", () =>
    forAll(faces, gas, (face, given) => {
      expectSame(outside("state", face, asValues(given)), given);
      expectSame(outside("zero-gradient", face), face.average);
    }));

  const entropyOf = ({ rho, p }) => p / rho ** GAMMA;

  test("a subsonic pressure outlet expands the gas to its pressure, along the outgoing characteristic", () =>
    forAll(faces, between(0.2, 1), SUBSONIC, (anyFace, ratio, mach) => {
      const face = { ...anyFace, inner: atMach(anyFace.inner, anyFace.normal, mach) };
      const kept = (side) => [
        entropyOf(side),
        dot(side.u, face.normal) + (2 * soundSpeed(side)) / (GAMMA - 1),
      ];
      const outer = outside("pressure-outlet", face, [ratio * face.inner.p]);
      expectNear([outer.p, ...kept(outer)], [ratio * face.inner.p, ...kept(face.inner)]);
    }));

  test("a supersonic pressure outlet drives a shock upstream, or does nothing if that shock could not stand", () => {
    const regimes = new Set();
    forAll(faces, SUPERSONIC, between(0.2, 20), (anyFace, mach, ratio) => {
      const face = { ...anyFace, inner: atMach(anyFace.inner, anyFace.normal, mach) };
      const { inner, normal } = face;
      const outer = outside("pressure-outlet", face, [ratio * inner.p]);
      const drives = ratio > 1 + ((2 * GAMMA) / (GAMMA + 1)) * (mach * mach - 1);
      regimes.add(drives);
      if (!drives) return expectSame(outer, inner);
      // Rankine and Hugoniot, in the frame of a shock whose speed follows from the mass.
      const [before, behind] = [inner, outer].map(({ u }) => dot(u, normal));
      const speed = (outer.rho * behind - inner.rho * before) / (outer.rho - inner.rho);
      const carried = ({ rho, p }, u) => [p + rho * u * u, (GAMMA * p) / rho / (GAMMA - 1) + (u * u) / 2];
      expectNear(carried(outer, behind - speed), carried(inner, before - speed));
      expectNear([outer.p], [ratio * inner.p]);
      expect(speed).toBeLessThan(1e-9);
    });
    expect(regimes.size).toBe(2);
  });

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
      const inner = atMach(face.inner, face.normal, fast);
      expectSame(outside("farfield", face, asValues(entering)), entering);
      expectSame(outside("farfield", { ...face, inner }, asValues(calm)), inner);
    }));

  test("a far field lets a shock or a rarefaction of any strength out, and sends nothing back", () =>
    forAll(faces, gas, between(-0.1, 0.3), between(0.9, 2.5), (face, anyGas, mach, ratio) => {
      const { normal } = face;
      const far = atMach(anyGas, normal, mach);
      const [c, m, z] = [soundSpeed(far), (GAMMA - 1) / (GAMMA + 1), (GAMMA - 1) / (2 * GAMMA)];
      // Toro 2009, equations 4.6, 4.7, 4.50 and 4.53.
      const [gain, compression] =
        ratio > 1
          ? [
              (ratio - 1) * Math.sqrt((2 * far.p) / far.rho / (GAMMA + 1) / (ratio + m)),
              (ratio + m) / (m * ratio + 1),
            ]
          : [((2 * c) / (GAMMA - 1)) * (ratio ** z - 1), ratio ** (1 / GAMMA)];
      const inner = movingAt(
        { ...far, rho: far.rho * compression, p: far.p * ratio },
        normal,
        mach * c + gain,
      );
      expectSame(outside("farfield", { ...face, inner }, asValues(far)), inner);
    }));

  test("gas that enters through a far field has its entropy, and its velocity along the face", () =>
    forAll(faces, gas, between(-0.8, -0.2), (face, anyGas, mach) => {
      const { normal } = face;
      const far = atMach(anyGas, normal, mach);
      const inner = movingAt({ ...face.inner, p: 0.9 * far.p }, normal, dot(far.u, normal));
      const carried = (side) => [entropyOf(side), ...movingAt(side, normal, 0).u];
      expectNear(carried(outside("farfield", { ...face, inner }, asValues(far))), carried(far));
    }));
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
