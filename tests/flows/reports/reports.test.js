import { join } from "node:path";
import { expect, test } from "vitest";
import { readRun, run } from "../../../src/index.ts";
import { contents, readCsv, scratch } from "../../support/runs.js";
import { prepare, unitBox } from "../../support/solver.js";
import { outcome, simulating } from "../adaptive/cases.js";

const newFolder = scratch();
const measured = (input, options) => simulating(input, options, (simulation) => simulation.measure());

/** Of the vortex with u = −y g and v = x g, where g = (5/2π) exp((1 − r²)/2): ½ ∫ g² (2 − r²)² dA. */
const ENSTROPHY = (25 * Math.E) / (4 * Math.PI);
const VORTICITY = "5/(2*pi) * exp((1 - (x-5)^2 - (y-5)^2)/2) * (2 - (x-5)^2 - (y-5)^2)";

test.each([
  ["triangles", []],
  [
    "bent quadrilaterals",
    ["mesh.generate=quads", "mesh.map=[x + 0.4*sin(pi*x/5)*sin(pi*y/5), y + 0.4*sin(pi*x/5)*sin(pi*y/10)]"],
  ],
  ["two levels", ["adapt.levels=1", "adapt.threshold=0", 'adapt.where="x > 5.5"']],
])("a vortex's vorticity and enstrophy converge as the gradient of a quartic does, on %s", async (_, set) => {
  const errorsAt = async (h) => {
    const { enstrophy, miss, weight, mass } = await measured("vortex", {
      backend: "cpu",
      set: [
        ...set,
        `mesh.h=${h}`,
        "output.integrals.enstrophy=vorticity^2/2",
        `output.integrals.miss=abs(vorticity - ${VORTICITY})`,
        "output.integrals.weight=rho",
      ],
    });
    expect(weight / mass).toBeCloseTo(1, 12);
    return { miss, enstrophy: Math.abs(enstrophy / ENSTROPHY - 1) };
  };
  const [coarse, fine] = [await errorsAt(1 / 3), await errorsAt(1 / 6)];
  // The enstrophy's error changes sign on the way, so the order is read from the vorticity's.
  expect(Math.log2(coarse.miss / fine.miss)).toBeGreaterThan(3.5);
  expect(fine.enstrophy).toBeLessThan(5e-4);
});

/** In units far from one. Its velocity is linear, so every fit holds it exactly. */
const LINEAR = {
  mesh: {
    generate: "triangles",
    box: [
      [0, 0.002],
      [0, 0.001],
    ],
    h: 0.0002,
  },
  equations: { scalars: ["dye"] },
  scheme: { order: 3 },
  time: { end: 1e-7 },
  define: { T: 7 },
  initial: { rho: 1.2, u: "100 + 3e4*x - 2e4*y", v: "5e4*x + 1e4*y", p: 1e5, dye: "500*x" },
  boundary: [{ type: "state" }],
};

test.each(["gpu", "cpu"])("integrals, fields and flows have the case's units on the %s", async (backend) => {
  const output = {
    integrals: { spin: "vorticity", spread: "divergence", moment: "dye*x", seven: "T", broken: "sqrt(-p)" },
    fields: { spin: "vorticity", east: "x + t" },
    flows: ["xmin", "xmax", "ymax"],
  };
  const { first, cells } = await outcome({ ...LINEAR, output }, { backend }, 0);
  const expected = {
    spin: 7e4 * 2e-6,
    spread: 4e4 * 2e-6,
    moment: (500 * 0.002 ** 3 * 0.001) / 3,
    seven: 7 * 2e-6,
    flow_xmin: -1.2 * 90 * 0.001,
    flow_xmax: 1.2 * 150 * 0.001,
    flow_ymax: 1.2 * 60 * 0.002,
  };
  for (const [name, value] of Object.entries(expected)) expect(first[name] / value, name).toBeCloseTo(1, 4);
  expect(first.broken).toBeNaN();
  for (const { x, spin, east } of cells) {
    expect(spin / 7e4).toBeCloseTo(1, 3);
    expect(east).toBeCloseTo(x, 8);
  }
});

test("round an axis, the divergence has v/r and the integrals are over the rings", async () => {
  const input = {
    mesh: { generate: "triangles", box: unitBox(2), h: 1 / 6 },
    equations: { axisymmetric: true },
    time: { end: 1 },
    initial: { rho: 1, u: 0.1, v: "0.2*y", p: 1 },
    boundary: [{ type: "state" }],
    output: { integrals: { spread: "divergence" }, flows: ["xmax", "ymax"] },
  };
  const { spread, flow_xmax, flow_ymax } = await measured(input, { backend: "cpu" });
  for (const [value, exact] of [
    [spread, 0.4],
    [flow_xmax, 0.1],
    [flow_ymax, 0.4],
  ])
    expect(value).toBeCloseTo(exact * Math.PI, 8);
});

test("in 3D, vorticity is the size of the curl", async () => {
  const input = {
    mesh: { generate: "hexes", box: unitBox(3), h: 1 / 4 },
    scheme: { order: 3 },
    time: { end: 1 },
    initial: { rho: 1, u: "0.02*z", v: "0.01*x", w: "0.02*y", p: 1 },
    boundary: [{ type: "state" }],
    output: { integrals: { spin: "vorticity" } },
  };
  expect((await measured(input, { backend: "cpu" })).spin).toBeCloseTo(0.03, 10);
});

test("what flows out is what the mass loses, and reporting changes no bit of a run or of its resume", async () => {
  const set = ["mesh.h=1/10", "time.end=0.02", "output.every=0.01", "output.history=1"];
  const asked = [
    ...set,
    "output.flows=[xmin,xmax,ymin,ymax]",
    "output.integrals.hot=p/rho",
    "output.fields.mach=mach",
  ];
  const [plain, whole, broken] = [newFolder(), newFolder(), newFolder()];
  await run("dmr", { set, out: plain });
  await run("dmr", { set: asked, out: whole });
  await run("dmr", { set: asked, out: broken, steps: 3 });
  await run("dmr", { set: asked, out: broken, resume: true });
  expect(contents(broken)).toEqual(contents(whole));
  const [without, { fields }] = await Promise.all(
    [plain, whole].map(async (out) => (await readRun(out)).snapshot()),
  );
  expect(fields.density).toEqual(without.fields.density);
  expect(Math.max(...fields.mach)).toBeGreaterThan(1.8);
  const rows = readCsv(join(whole, "history.csv"));
  const outflow = (row) => row.flow_xmin + row.flow_xmax + row.flow_ymin + row.flow_ymax;
  const lost = rows
    .slice(1)
    .reduce((sum, row, i) => sum + (row.dt * (outflow(row) + outflow(rows[i]))) / 2, 0);
  expect(lost / (rows[0].mass - rows.at(-1).mass)).toBeCloseTo(1, 1.5);
});

test.each([
  [{ integrals: { mass: "rho" } }, /output.integrals.mass: a run writes something else/],
  [{ fields: { "density-mean": "rho" } }, /output.fields.density-mean: a run writes something else/],
  [{ fields: { 'a"b': "rho" } }, /a name holds only/],
  [{ integrals: { a: "vorticty" } }, /vorticity/],
  [{ integrals: "rho" }, /must be a table/],
  [{ flows: "nowhere" }, /output.flows/],
])("%j is refused", (output, message) => expect(prepare({ ...LINEAR, output })).rejects.toThrow(message));

test("a device refuses an integrand that single precision cannot hold", async () => {
  const input = { ...LINEAR, output: { integrals: { a: "p^8" } } };
  await expect(measured(input, { backend: "gpu" })).rejects.toThrow(/single precision/);
  expect((await measured(input, { backend: "cpu" })).a / 2e34).toBeCloseTo(1, 6);
});
