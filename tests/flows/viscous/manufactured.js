import { unitBox } from "../../support/solver.js";
import { dimensionOf, runFlow } from "./exact-flows.js";

/** Terms that know their own derivatives. Each is a name of `[define]`, so that the case stays small. */
function calculus() {
  const define = {};
  const byText = new Map();
  const number = (value) => ({ text: `(${value})`, value, slope: () => number(0) });
  const term = (text, slope) => {
    if (!byText.has(text)) {
      define[`a${byText.size}`] = text;
      byText.set(text, { text: `a${byText.size}`, slope });
    }
    return byText.get(text);
  };
  const lift = (terms) => terms.map((each) => (typeof each === "number" ? number(each) : each));
  const sum = (...given) => {
    const terms = lift(given).filter(({ value }) => value !== 0);
    if (terms.length < 2) return terms[0] ?? number(0);
    return term(terms.map(({ text }) => text).join("+"), (axis) =>
      sum(...terms.map((each) => each.slope(axis))),
    );
  };
  const product = (...given) => {
    const terms = lift(given);
    if (terms.some(({ value }) => value === 0)) return number(0);
    return term(terms.map(({ text }) => text).join("*"), (axis) =>
      sum(...terms.map((each, i) => product(...terms.with(i, each.slope(axis))))),
    );
  };
  const power = (base, n) =>
    term(`${base.text}^(${n})`, (axis) => product(n, power(base, n - 1), base.slope(axis)));
  const wave = (size, turns, phase) =>
    term(`${size}*sin(2*pi*(${turns.map((k, axis) => `${k}*${"xyz"[axis]}`).join("+")})+${phase})`, (axis) =>
      turns[axis] === 0 ? number(0) : wave(size * 2 * Math.PI * turns[axis], turns, phase + Math.PI / 2),
    );
  return { define, sum, product, power, wave };
}

/**
 * A steady flow in which viscosity counts as much as inertia, and varies with the temperature. The source is the
 * divergence of its whole flux. With `hasWalls`, the gas sticks to two heated walls and passes through two given states.
 */
export function manufactured({ generate, order, across, hasWalls, type = "teno" }) {
  const dimension = dimensionOf(generate);
  const axes = [0, 1, 2].slice(0, dimension);
  const { define, sum, product, power, wave } = calculus();
  const [gasConstant, prandtl, gamma] = [2, 0.8, 1.4];
  const field = (mean, size, turns, phase) => sum(mean, wave(size, turns.slice(0, dimension), phase));
  const rho = field(2, 0.3, [1, 1, 0], 0.3);
  const T = field(1.5, 0.2, [1, 0, 1], 1);
  const u = [
    field(0.6, 0.3, [0, 1, 1], 2),
    product(
      wave(1, [0, 1, 0].slice(0, dimension), 0),
      hasWalls || dimension === 2 ? field(0.1, 0.2, [1, 0, 0], 4) : 0.3,
    ),
    field(-0.2, 0.3, [1, 0, -1], 5),
  ].slice(0, dimension);
  const p = product(gasConstant, rho, T);
  const mu = product(0.05, power(T, 0.7));
  const cp = (gamma * gasConstant) / (gamma - 1);
  const enthalpy = sum(product(cp, T), ...u.map((part) => product(0.5, part, part)));
  const divergence = (vector) => sum(...axes.map((axis) => vector(axis).slope(axis)));
  const swelling = divergence((i) => u[i]);
  const stress = (i, j) =>
    product(mu, sum(u[i].slope(j), u[j].slope(i), i === j ? product(-2 / 3, swelling) : 0));
  const source = {
    mass: divergence((j) => product(rho, u[j])).text,
    momentum: axes.map(
      (i) =>
        divergence((j) => sum(product(rho, u[i], u[j]), i === j ? p : 0, product(-1, stress(i, j)))).text,
    ),
    energy: divergence((j) =>
      sum(
        product(rho, u[j], enthalpy),
        product(-cp / prandtl, mu, T.slope(j)),
        ...axes.map((i) => product(-1, u[i], stress(i, j))),
      ),
    ).text,
  };
  const velocity = Object.fromEntries(u.map(({ text }, axis) => ["uvw"[axis], text]));
  return {
    mesh: {
      generate,
      box: unitBox(dimension),
      h: 1 / across,
      periodic: hasWalls ? [] : axes.map((axis) => "xyz"[axis]),
    },
    equations: { type: "navier-stokes", viscosity: "0.05 * T^0.7", prandtl, "gas-constant": gasConstant },
    scheme: { type, order },
    time: { end: 0.1, integrator: "ssprk43" },
    define,
    initial: { rho: rho.text, ...velocity, p: p.text },
    source,
    boundary: hasWalls
      ? [{ on: ["ymin", "ymax"], type: "no-slip", ...velocity, T: T.text }, { type: "state" }]
      : [],
  };
}

/** The root mean square of the drift in density, velocity and temperature, and the cells' mean width. */
export async function manufacturedErrors(setting, options) {
  const { mesh, before, fields } = await runFlow(manufactured(setting), options);
  const drift = (name) => {
    const stride = fields[name].length / mesh.cellCount;
    const add = (total, value, at) =>
      total + mesh.cellVolumes[Math.floor(at / stride)] * (value - before[name][at]) ** 2;
    return Math.sqrt(fields[name].reduce(add, 0));
  };
  return {
    errors: ["density", "velocity", "temperature"].map(drift),
    variableCount: mesh.cellCount ** (-1 / mesh.dimension),
  };
}

export const ordersBetween = (coarse, fine) =>
  coarse.errors.map(
    (error, i) => Math.log(error / fine.errors[i]) / Math.log(coarse.variableCount / fine.variableCount),
  );
