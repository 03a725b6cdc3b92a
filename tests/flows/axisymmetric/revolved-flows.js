const HALF_BOX = [
  [-0.5, 0.5],
  [0, 0.5],
];

/** A ball of monatomic gas of one temperature expands, and keeps its Gaussian profile. This is exact. */
export const expandingBall = (generate, h, order) => ({
  mesh: { generate, h, box: HALF_BOX },
  equations: { gamma: "5/3", axisymmetric: true },
  scheme: { order },
  time: { end: 0.1 },
  define: {
    age: "t + 0.2",
    square: "0.04 + age^2",
    density: "exp(-(x^2 + y^2)/(2*square))/square^1.5",
  },
  initial: { rho: "density", u: "x*age/square", v: "y*age/square", p: "density*0.04/square" },
  boundary: [{ type: "state" }],
  exact: { rho: "density" },
});

/** Sod's states, inside and outside a sphere, in a closed can. */
export const blast = (generate, h) => ({
  mesh: {
    generate,
    h,
    box: [
      [0, 1],
      [0, 1],
    ],
  },
  equations: { axisymmetric: true },
  time: { end: 0.25 },
  define: { inside: "hypot(x, y) < 0.4" },
  initial: { rho: "inside ? 1 : 0.125", p: "inside ? 1 : 0.1" },
  boundary: [{ type: "wall" }],
});

export const pipe = (generate, h, initial) => ({
  mesh: { generate, h, box: HALF_BOX, periodic: ["x"] },
  equations: { axisymmetric: true },
  time: { end: 0.3 },
  initial,
  boundary: [{ on: "ymax", type: "wall" }],
});

/** Mach 2.5 past a cone of 20 degrees, whose tip is at the origin. */
export const cone = (h) => ({
  mesh: {
    generate: "triangles",
    h,
    box: [
      [0, 1],
      [0, 0.8],
    ],
    map: ["x", "y + x*tan(pi/9)*(1 - y/0.8)"],
  },
  equations: { axisymmetric: true },
  time: { end: 1 },
  initial: { rho: 1.4, u: 2.5, p: 1 },
  boundary: [{ on: "ymin", type: "wall" }, { on: "xmax", type: "outflow" }, { type: "state" }],
  output: { forces: ["ymin"] },
});

/** A viscous, dyed jet rises against gravity, through a gas that is heated on and off. */
export const jet = (generate, h) => ({
  mesh: {
    generate,
    h,
    box: [
      [0, 1],
      [0, 0.5],
    ],
  },
  equations: {
    type: "navier-stokes",
    viscosity: 0.005,
    axisymmetric: true,
    scalars: ["dye"],
    gravity: [-0.5, 0],
  },
  scheme: { order: 3 },
  time: { end: 0.2 },
  initial: { rho: "exp(-0.5*x)", p: "exp(-0.5*x)" },
  source: { energy: "exp(-20*(x - t)^2)*sin(20*t)" },
  boundary: [
    { on: "xmin", where: "y < 0.25", type: "state", rho: 1, u: "0.8*(1 - 16*y^2)", p: 1, dye: 1 },
    { on: "xmax", type: "pressure-outlet", p: "exp(-0.5)" },
    { type: "wall" },
  ],
});

/**
 * A steady, slow flow that strains the gas every way, which a source holds against viscosity. Terms in the square of
 * `size` are left out.
 */
export const viscousSwell = (generate, h, order, size) => ({
  mesh: {
    generate,
    h,
    box: [
      [0, 2],
      [0, 1],
    ],
  },
  equations: { type: "navier-stokes", viscosity: 0.05, axisymmetric: true },
  scheme: { order, type: "linear" },
  time: { end: 0.2 },
  define: { even: `${size}*exp(-y^2)*cos(x)`, odd: `${size}*exp(-y^2)*sin(x)`, swelling: "even*(3 - 2*y^2)" },
  initial: { rho: 1, u: "odd", v: "y*even", p: 1 },
  source: {
    mass: "swelling",
    momentum: ["-0.05*odd*(4*y^2 - 5 - (3 - 2*y^2)/3)", "-0.05*even*(4*y^3 - 9*y + (4*y^3 - 10*y)/3)"],
    energy: "gamma/(gamma - 1)*swelling",
  },
  boundary: [{ type: "state" }],
});
