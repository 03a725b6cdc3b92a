// A sector with rotational periodicity must give the flow of the whole ring, which has no periodic sides.

import { expect } from "vitest";
import { Simulation } from "../../../src/index.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { largestDifference, unitBox } from "../../support/solver.js";

const spin = (angle, [x, y, ...rest]) => [
  x * Math.cos(angle) - y * Math.sin(angle),
  x * Math.sin(angle) + y * Math.cos(angle),
  ...rest,
];

/** A unit box bent into one of `count` sectors about z. Its periodic sides are curved, as a blade passage's are. */
export const passage = (count) => ({
  count,
  sides: ["ymin", "ymax"],
  bend: ([x, y, ...z]) => spin((2 * Math.PI * y) / count + 0.3 * x * x + 0.2 * (z[0] ?? 0), [1 + x, 0, ...z]),
});

/** The unit box as it is, with the axis along its edge. */
export const QUADRANT = { count: 4, sides: ["ymin", "xmin"], bend: (point) => point };

/** Where the axis stands: `localIndex` takes points there, and `back` returns them. */
export const UPRIGHT = { localIndex: (point) => point, back: (point) => point };
const tilt = (angle, [x, y, z]) => spin(angle, [y, z, x]);
export const ASKEW = {
  localIndex: (point) => spin(0.4, tilt(0.7, point)).map((x) => x + 5),
  back(point) {
    const [y, z, x] = spin(
      -0.7,
      spin(
        -0.4,
        point.map((part) => part - 5),
      ),
    );
    return [x, y, z];
  },
};

function meshes(spec, { count, sides, bend }, { localIndex }) {
  const box = generateMesh(spec);
  const rows = (starts, items) =>
    Array.from(starts.subarray(1), (end, i) => [...items.subarray(starts[i], end)]);
  const points = Array.from({ length: box.nodes.length / box.dimension }, (_, node) =>
    bend([...box.nodes.subarray(node * box.dimension, (node + 1) * box.dimension)]),
  );
  const cells = rows(box.cellNodeStart, box.cellNodes);
  const [a, b] = sides.map((name) => {
    const { faceNodeStart, faceNodes } = box.groups.find((group) => group.name === name);
    return rows(faceNodeStart, faceNodes);
  });
  const all = Array.from({ length: count }, (_, index) => index);
  return {
    sector: { nodes: points.map(localIndex), cells, boundaries: { a, b } },
    ring: {
      nodes: all.flatMap((index) =>
        points.map((point) => localIndex(spin((2 * Math.PI * index) / count, point))),
      ),
      cells: all.flatMap((index) => cells.map((cell) => cell.map((node) => node + index * points.length))),
    },
  };
}

/** A swirl with a wave for each sector. */
function swirl(count, { localIndex, back }) {
  return (...point) => {
    const [x, y, z] = back(point);
    const wave = Math.min(1, x * x + y * y) * Math.sin(count * Math.atan2(y, x) + z);
    const origin = localIndex([0, 0, 0]);
    const [u, v, w] = localIndex([0.1 * x * wave - 0.3 * y, 0.1 * y * wave + 0.3 * x, 0]).map(
      (part, axis) => part - origin[axis],
    );
    return { rho: 1 + 0.2 * wave, u, v, w, p: 1 + 0.1 * wave };
  };
}

export async function expectRingsFlow({
  generate,
  dimension,
  h,
  shape,
  stand = UPRIGHT,
  backend,
  tolerance,
  ...input
}) {
  const { sector, ring } = meshes({ generate, box: unitBox(dimension), h }, shape, stand);
  const create = (mesh, initial, periodic) =>
    Simulation.create(
      {
        mesh: { periodic },
        time: { end: 0.15, cfl: 0.4, integrator: "ssprk3" },
        boundary: [{ type: "wall" }],
        ...input,
      },
      { backend, mesh, initial },
    );
  // Values at the centroids turn with the ring. Averages need not, since each component decides which cells are subdivided.
  const flow = swirl(shape.count, stand);
  const gases = ring.cells.map((cell) =>
    flow(
      ...[0, 1, 2].map(
        (axis) => cell.reduce((sum, node) => sum + (ring.nodes[node][axis] ?? 0), 0) / cell.length,
      ),
    ),
  );
  const start = {
    density: Float64Array.from(gases, ({ rho }) => rho),
    velocity: Float64Array.from(gases.flatMap(({ u, v, w }) => [u, v, dimension === 3 ? w : 0])),
    pressure: Float64Array.from(gases, ({ p }) => p),
  };
  const solve = async (mesh, periodic) => {
    const own = (values) => values.slice(0, (values.length * mesh.cells.length) / ring.cells.length);
    const simulation = await create(
      mesh,
      Object.fromEntries(Object.entries(start).map(([name, values]) => [name, own(values)])),
      periodic,
    );
    const before = await simulation.measure();
    await simulation.advance();
    const result = { before, after: await simulation.measure(), fields: await simulation.fields() };
    await simulation.dispose();
    return result;
  };
  const part = await solve(sector, [["a", "b"]]);
  const whole = await solve(ring);
  for (const [name, values] of Object.entries(part.fields))
    expect(largestDifference(values, whole.fields[name]), name).toBeLessThan(tolerance);
  for (const name of ["mass", "energy"])
    expect(part.after[name] / part.before[name]).toBeCloseTo(1, backend === "gpu" ? 6 : 13);
}

/** A free vortex in a third of a ring with curved walls. */
export const SECTOR = {
  mesh: {
    generate: "triangles",
    box: [
      [1, 1.5],
      [0, "2*pi/3"],
    ],
    h: 0.15,
    map: ["x*cos(y)", "x*sin(y)"],
    periodic: [["ymin", "ymax"]],
  },
  scheme: { order: 3 },
  time: { end: 0.3 },
  define: { r2: "x^2 + y^2", theta: "1 - 0.8^2/7/r2" },
  initial: { rho: "theta^2.5", u: "-0.8*y/r2", v: "0.8*x/r2", p: "theta^3.5" },
  boundary: [{ type: "wall" }],
  exact: { rho: "theta^2.5" },
};
