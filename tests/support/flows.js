import { unitBox } from "./solver.js";

const AXES = ["x", "y", "z"];

/** Periodic and well resolved, with every variable varying. */
export function smoothFlow(generate, dimension, h, scheme = {}, time = {}) {
  const wave = (phase) =>
    `(${AXES.slice(0, dimension)
      .map((axis, i) => `sin(2*pi*${axis} + ${phase * (i + 1)})`)
      .join(" + ")})`;
  return {
    mesh: { generate, box: unitBox(dimension), h, periodic: AXES.slice(0, dimension) },
    scheme,
    time: { end: 1, integrator: "ssprk3", cfl: 0.4, ...time },
    initial: {
      rho: `1 + 0.1*${wave(1)}`,
      u: `0.5 + 0.05*${wave(2)}`,
      v: `-0.3 + 0.05*${wave(3)}`,
      ...(dimension === 3 && { w: `0.2 + 0.05*${wave(5)}` }),
      p: `1 + 0.1*${wave(4)}`,
    },
  };
}

/** A jump between two states [density, velocity, pressure] at x = 0.5, between walls. */
export function tube(left, right, { generate = "triangles", h = 1 / 40, end = 0.1, scheme = {} } = {}) {
  const [rho, u, p] = left.map((value, i) => `x < 0.5 ? ${value} : ${right[i]}`);
  return {
    mesh: {
      generate,
      box: [
        [0, 1],
        [0, 0.2],
      ],
      h,
    },
    scheme,
    time: { end },
    initial: { rho, u, p },
    boundary: [{ on: ["xmin", "xmax"], type: "outflow" }, { type: "wall" }],
  };
}
