/** Rayleigh's growth rate, sqrt(A g k), for the shipped case. */
export const GROWTH_RATE = Math.sqrt((8 * Math.PI) / 3);

/** Settings that start the shipped case with its linear mode, too weak to steepen, on squares of this size. */
export const linearMode = (h) => [
  "mesh.generate=quads",
  `mesh.h=${h}`,
  "mesh.box=[[0,0.125],[0.25,0.75]]",
  "define.mode=1e-3*exp(-8*pi*abs(y - 0.5))",
  "initial.u=(heavy ? 1 : -1)*mode*sin(8*pi*x)",
  "initial.v=-mode*cos(8*pi*x)",
  "time.end=1.2",
  "output.every=0.6",
];

/** The mode's velocity goes as cosh(σ t). This finds σ from the kinetic energies at t = 0.6 and 1.2. */
export function growthRate(earlier, later) {
  const ratio = Math.sqrt(later / earlier);
  return Math.acosh((ratio + Math.sqrt(ratio * ratio + 8)) / 4) / 0.6;
}
