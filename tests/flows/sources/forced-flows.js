export const dimensionOf = (generate) => (["tets", "hexes", "prisms"].includes(generate) ? 3 : 2);

function periodicBox(generate, h) {
  const dimension = dimensionOf(generate);
  return { generate, h, box: Array(dimension).fill([0, 1]), periodic: ["x", "y", "z"].slice(0, dimension) };
}

export const fall = (generate, gravity) => ({
  mesh: periodicBox(generate, 1 / 4),
  equations: { gravity },
  scheme: { order: 3 },
  time: { end: 0.1 },
  initial: { rho: 1.2, p: 1 },
});

/** Isothermal, in a closed box. */
export const atmosphere = (generate, h, end) => ({
  mesh: {
    generate,
    h,
    box: [
      [0, 0.4],
      [0, 1],
    ],
  },
  equations: { gravity: [0, -1] },
  time: { end },
  initial: { rho: "exp(-y)", p: "exp(-y)" },
  boundary: [{ type: "wall" }],
});

/**
 * Waves of density and pressure that travel at a speed other than the gas's, which moves at u = 0.5 against gravity.
 * Nothing is of order one, so that a wrong unit shows. The source is what the equations leave over.
 */
export function manufactured(generate, h, order) {
  const mesh = periodicBox(generate, h);
  const dimension = mesh.box.length;
  const across = dimension === 3 ? ["4*slope"] : [];
  return {
    mesh: { ...mesh, h: 2 * h, box: mesh.box.map(() => [0, 2]) },
    equations: { gravity: [-3, 0, 0].slice(0, dimension) },
    scheme: { order },
    time: { end: 0.1 },
    define: {
      phase: "pi*(x + y + z - 2*t)",
      slope: "pi*cos(phase)",
      density: "3 + 0.5*sin(phase)",
      gain: "(0.5 - 2)*0.5*slope",
    },
    initial: { rho: "density", u: 0.5, p: "20 + 4*sin(phase)" },
    source: {
      mass: "gain",
      momentum: ["0.5*gain + 4*slope + 3*density", "4*slope", ...across],
      energy: "0.125*gain + ((0.5 - 2)/(gamma - 1) + 0.5)*4*slope + 3*0.5*density",
    },
    exact: { rho: "density" },
  };
}
