// The shipped cases on coarse meshes. The tubes have a file of their own, and the studies cover the smooth ones.
import { expect, test } from "vitest";
import {
  alongX,
  densityError,
  greatest,
  integral,
  least,
  machReflection,
  mean,
  radiusFrom,
} from "../../support/flow-measures.js";
import { referenceSolution } from "../../support/references.js";
import { solve } from "./solve.js";

const density = ({ rho }) => rho;
const energy = ({ rho, u, v, p }) => p / 0.4 + (rho * (u * u + v * v)) / 2;

function expectWithin(value, target, tolerance) {
  expect(Math.abs(value - target), `${value} should be near ${target}`).toBeLessThan(tolerance);
}

function expectConserved({ before, cells }, quantity) {
  expectWithin(integral(cells, quantity) / integral(before, quantity), 1, 1e-5);
}

test.each([
  ["shu-osher", ["mesh.h=1/12", "mesh.box=[[0,6],[0,0.5]]"], alongX, 1, 0.05],
  ["ep01", ["mesh.h=1/20"], radiusFrom(1), 0.2, 0.015],
  ["ep02", ["mesh.h=1/20"], radiusFrom(1), 0.2, 0.026],
])("%s follows the reference solver", async (name, set, position, end, maxError) => {
  const { cells } = await solve(name, [...set, `time.end=${end}`]);
  expectWithin(densityError(cells, referenceSolution(name, { end, cells: 600 }), position), 0, maxError);
});

test("explosion-3d follows the spherical reference, and not the cylindrical one", async () => {
  const { cells } = await solve("explosion-3d", ["mesh.h=1/4", "scheme.order=3"], "cpu");
  const [cylindrical, spherical] = [2, 3].map((dimension) =>
    densityError(cells, referenceSolution("explosion-3d", { dimension, cells: 300 }), radiusFrom(0)),
  );
  expectWithin(spherical, 0, 0.04);
  expectWithin(spherical, 0, 0.8 * cylindrical);
});

test("rotation turns the shapes the right way, with little overshoot", async () => {
  const run = await solve("rotation", ["mesh.h=1/25", "time.end=pi/2"], "cpu");
  expectWithin(run.errors.q.l1, 0, 0.03);
  expectWithin(
    greatest(run.cells, ({ q }) => q),
    1,
    0.15,
  );
  expectWithin(
    least(run.cells, ({ q }) => q),
    0,
    0.05,
  );
  expectConserved(run, ({ q }) => q);
});

test("khi grows its disturbance, and conserves mass, momentum and energy", async () => {
  const run = await solve("khi", ["mesh.h=1/24"]);
  const across = ({ rho, v }) => rho * v * v;
  expect(integral(run.cells, across)).toBeGreaterThan(10 * integral(run.before, across));
  for (const quantity of [density, energy, ({ rho, u }) => rho * u]) expectConserved(run, quantity);
});

test("dmr has its landmarks", async () => {
  const h = 1 / 18;
  const { cells } = await solve("dmr", [`mesh.h=${h}`, "mesh.box=[[0,3.2],[0,1]]"]);
  const { stemFoot, triplePoint, reflectedTop, leastDensity, greatestDensity } = machReflection(cells, h);
  expectWithin(stemFoot, 2.8, 1.5 * h);
  expectWithin(triplePoint[0], 2.73, h);
  expectWithin(triplePoint[1], 0.45, 1.5 * h);
  expectWithin(reflectedTop, 0.52, h);
  expectWithin(leastDensity, 1.4, 0.05);
  expectWithin(greatestDensity, 20, 3);
});

test("forward-step stands a bow shock before the step, with Rayleigh's pitot pressure behind it", async () => {
  const { cells } = await solve("forward-step", ["mesh.h=1/15", "mesh.box=[[0,1.4],[0,1]]", "time.end=3"]);
  const inlet = cells.filter(({ x }) => x < 0.15);
  const corner = cells.filter(({ x, y }) => x > 0.5 && y < 0.1);
  expectWithin(
    mean(inlet, ({ p }) => p),
    1,
    0.01,
  );
  expectWithin(
    mean(corner, ({ p }) => p),
    12.06,
    0.4,
  );
});

test("riemann-2d moves its shocks at their own speed, and mirrors itself in the diagonal", async () => {
  const { cells } = await solve("riemann-2d", ["mesh.h=1/25", "time.end=0.4"]);
  const front = 0.8 - ((0.138 * 1.206) / (0.5323 - 0.138)) * 0.4;
  const bottom = cells.filter(({ y }) => y < 0.2);
  expectWithin(mean(bottom, density), 0.138 * front + 0.5323 * (1 - front), 0.005);
  const moment = (axis) => integral(cells, (cell) => cell.rho * cell[axis]);
  expectWithin(moment("x") / moment("y"), 1, 0.005);
  expectWithin(moment("u") / moment("v"), 1, 0.06);
});

test("sedov reaches its radius in every direction, with all its energy", async () => {
  const h = 1 / 20;
  const run = await solve("sedov", [`mesh.h=${h}`]);
  for (const sector of [0, 1, 2]) {
    const isInSector = ({ x, y }) => Math.floor(Math.atan2(y, x) / (Math.PI / 6)) === sector;
    const shell = run.cells.filter((cell) => cell.rho > 2 && isInSector(cell));
    expectWithin(greatest(shell, radiusFrom(0)), 1, h);
  }
  expectConserved(run, energy);
});
