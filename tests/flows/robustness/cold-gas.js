import { tube } from "../../support/flows.js";
import { riemannSolution } from "../../support/riemann.js";
import { prepare, solve } from "../../support/solver.js";

const MONATOMIC = 5 / 3;

function shockTube(left, right, gamma, end, mesh) {
  const exact = riemannSolution(left, right, gamma);
  const boundary = [{ on: ["xmin", "xmax"], type: "state" }, { type: "wall" }];
  return {
    input: { ...tube(left, right, { end }), mesh, equations: { gamma }, boundary },
    density: ([x]) => exact((x - 0.5) / end)[0],
  };
}

const strip = (generate, cells, across) => ({
  generate,
  box: [[0, 1], ...Array(generate === "tets" ? 2 : 1).fill([0, across / cells])],
  h: 1 / cells,
});

export const planarNoh = (cells) =>
  shockTube([1, 1, 1e-6], [1, -1, 1e-6], MONATOMIC, 0.6, strip("triangles", cells, 5));

export const leBlanc = (cells) =>
  shockTube([1, 0, 0.2 / 3], [1e-3, 0, 2e-10 / 3], MONATOMIC, 0.5, strip("triangles", cells, 4));

export const blastOnTets = (cells) => shockTube([1, 0, 1e6], [1, 0, 1], 1.4, 3.5e-4, strip("tets", cells, 3));

/** A quarter of the plane, where cold gas falls on the origin. The shock moves out at a third of its speed. */
export const cylindricalNoh = (cells) => ({
  input: {
    mesh: { generate: "triangles", box: Array(2).fill([0, 0.5]), h: 0.5 / cells },
    equations: { gamma: MONATOMIC },
    time: { end: 0.6 },
    define: { r: "hypot(x, y) + 1e-12" },
    initial: { rho: "1 + t/r", u: "-x/r", v: "-y/r", p: 1e-6 },
    boundary: [{ on: ["xmin", "ymin"], type: "wall" }, { type: "state" }],
  },
  density: ([x, y]) => (Math.hypot(x, y) < 0.2 ? 16 : 1 + 0.6 / Math.hypot(x, y)),
});

/** The retries a step, and the mean error of density over its mean. */
export async function outcome({ input, density }, backend) {
  const prepared = await prepare(input);
  const { cellCentroids, cellVolumes, dimension } = prepared.problem.mesh;
  const { step, retries, fields } = await solve(prepared, { backend });
  const exact = cellVolumes.map((_, cell) => density(cellCentroids.subarray(dimension * cell)));
  const sum = (value) => cellVolumes.reduce((total, volume, cell) => total + volume * value(cell), 0);
  const error = sum((cell) => Math.abs(fields.density[cell] - exact[cell])) / sum((cell) => exact[cell]);
  return { redone: retries / step, error };
}
