// Linear theory of a parallel flow of gas between two walls. It shares nothing with the solver.

/** A steady flow along x at uniform pressure. */
export interface ParallelFlow {
  walls: [number, number];
  velocity(y: number): number;
  density(y: number): number;
  /** ρa² = γp, which is infinite in a liquid. */
  bulkModulus: number;
}

type Complex = [re: number, im: number];
type Pair = [pressure: Complex, displacement: Complex];

const plus = (a: Complex, b: Complex, factor = 1): Complex => [a[0] + factor * b[0], a[1] + factor * b[1]];
const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const inverse = ([re, im]: Complex): Complex => [re / (re * re + im * im), -im / (re * re + im * im)];

const SHOOTING_STEPS = 2000;
const MAX_ITERATIONS = 50;
const TOLERANCE = 1e-10;

/**
 * The compressible Rayleigh equation for a wave exp(ik(x − ct)), as a system in the pressure p and the streamlines'
 * displacement η: p′ = k² m η and η′ = (1/m − 1/γp₀) p, where m = ρ(U − c)². Integrates it by RK4 from η = 0 at the
 * lower wall, and returns η at the upper one, which is zero if c is an eigenvalue.
 */
function displacementAtWall(flow: ParallelFlow, k: number, c: Complex): Complex {
  const slope = (y: number, [p, eta]: Pair): Pair => {
    const relative = plus([flow.velocity(y), 0], c, -1);
    const m = times([flow.density(y), 0], times(relative, relative));
    return [times([k * k, 0], times(m, eta)), times(plus(inverse(m), [1 / flow.bulkModulus, 0], -1), p)];
  };
  const moved = (from: Pair, by: Pair, dy: number): Pair => [
    plus(from[0], by[0], dy),
    plus(from[1], by[1], dy),
  ];
  const [low, high] = flow.walls;
  const dy = (high - low) / SHOOTING_STEPS;
  let state: Pair = [
    [1, 0],
    [0, 0],
  ];
  for (let step = 0; step < SHOOTING_STEPS; step++) {
    const y = low + step * dy;
    const first = slope(y, state);
    const second = slope(y + dy / 2, moved(state, first, dy / 2));
    const third = slope(y + dy / 2, moved(state, second, dy / 2));
    const fourth = slope(y + dy, moved(state, third, dy));
    state = moved(state, moved(moved(moved(first, second, 2), third, 2), fourth, 1), dy / 6);
  }
  return state[1];
}

/** The growth rate k Im c of a shear layer's Kelvin–Helmholtz wave, of wavenumber k, by the secant method. */
export function linearGrowthRate(flow: ParallelFlow, k: number): number {
  // The guess is a vortex sheet's speed, with half of its growth, since a layer of any thickness grows more slowly.
  const [[rho1, u1], [rho2, u2]] = flow.walls.map((y) => [flow.density(y), flow.velocity(y)]);
  const sheetGrowth = (Math.sqrt(rho1 * rho2) * Math.abs(u2 - u1)) / (rho1 + rho2);
  let c: Complex = [(rho1 * u1 + rho2 * u2) / (rho1 + rho2), sheetGrowth / 2];
  let miss = displacementAtWall(flow, k, c);
  let change: Complex = [0, sheetGrowth / 100];
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    c = plus(c, change);
    if (Math.hypot(...change) < TOLERANCE * sheetGrowth) return k * Math.abs(c[1]);
    const before = miss;
    miss = displacementAtWall(flow, k, c);
    change = times(times(change, miss), inverse(plus(before, miss, -1)));
  }
  throw new Error(`Rayleigh's equation gave no growing wave of wavenumber ${k}.`);
}
