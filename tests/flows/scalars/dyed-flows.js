const STRIP = [
  [0, 1],
  [0, 0.2],
];

/** Sod's tube, with a uniform scalar and one that steps where the shock will cross it. */
export const dyedTube = (generate, h, box = STRIP) => ({
  mesh: { generate, h, box },
  equations: { scalars: ["even", "dye"] },
  time: { end: 0.2 },
  initial: { rho: "x < 0.5 ? 1 : 0.125", p: "x < 0.5 ? 1 : 0.1", even: 0.3, dye: "x < 0.6 + 0.5*y" },
  boundary: [{ type: "wall" }],
});

/** A uniform stream at this Mach number, which crosses a third of a periodic box. */
export const dyedStream = (generate, h, mach, dye) => ({
  mesh: {
    generate,
    h,
    box: [
      [0, 1],
      [0, 1],
    ],
    periodic: ["x", "y"],
  },
  equations: { scalars: ["dye"] },
  time: { end: 0.3 / mach },
  define: { X: `x - ${0.8 * mach}*t`, Y: `y - ${0.6 * mach}*t` },
  initial: { rho: 1.4, u: 0.8 * mach, v: 0.6 * mach, p: 1, dye },
});

export const SQUARE = "abs(X - 0.5) < 0.25 && abs(Y - 0.5) < 0.25";

export function totalOf({ problem: { mesh, equations } }, state, variable) {
  return mesh.cellVolumes.reduce(
    (sum, volume, cell) => sum + volume * state[cell * equations.variableCount + variable],
    0,
  );
}
