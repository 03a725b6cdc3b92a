import { join } from "node:path";
import { Command } from "commander";
import { expect, test, vi } from "vitest";
import { registerCompare } from "../../../../src/cli/commands/compare.ts";
import { registerSample } from "../../../../src/cli/commands/sample.ts";
import { compare, run, sample } from "../../../../src/index.ts";
import { scratch } from "../../../support/runs.js";

vi.mock("../../../../src/node/plot/raster.ts", () => ({ fieldPicture: () => "" }));

const newFolder = scratch();
const SQUARE = {
  generate: "triangles",
  box: [
    [0, 1],
    [0, 1],
  ],
  h: 0.25,
};
const DISC = { generate: "triangles", ball: { center: [0, 0], radius: 1 }, h: 0.35 };
/** ρ, ρu, E and the dye's mass are polynomials, which the start averages exactly. */
const GAS = { rho: "2 + x", u: "y", v: 0.5, p: "3 + x*y", dye: "(1 + x)/2" };

/** The folder of a run that stands at its initial state. */
async function started(mesh, initial = GAS, equations = {}) {
  const out = newFolder();
  const input = {
    mesh,
    initial,
    equations: { scalars: ["dye"], ...equations },
    scheme: { order: 5 },
    time: { end: 1 },
    boundary: [{ type: "wall" }],
  };
  await run(input, { out, steps: 0, backend: "cpu" });
  return out;
}

async function printed(...words) {
  const program = new Command().exitOverride();
  registerSample(program);
  registerCompare(program);
  const stdout = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  try {
    await program.parseAsync(words, { from: "user" });
    return stdout.mock.calls.join("");
  } finally {
    stdout.mockRestore();
  }
}

const largest = (norms) => Math.max(...Object.values(norms).map(({ linf }) => linf));
const square = await started(SQUARE);

test.each([
  ["a refined square", SQUARE, { refine: 1 }, {}, 1e-13],
  ["a refined disc, with its curved cells", DISC, { refine: 1 }, {}, 1e-6],
  ["the rings of an axisymmetric run", SQUARE, { refine: 1 }, { axisymmetric: true }, 1e-13],
  ["squares of half the size", { ...SQUARE, generate: "quads" }, { h: 0.125 }, {}, 1e-13],
])("one state has no difference from itself on %s", async (_, mesh, finer, equations, bound) => {
  const norms = await compare(
    await started({ ...mesh, ...finer }, GAS, equations),
    await started(mesh, GAS, equations),
  );
  expect(Object.keys(norms)).toEqual(["density", "u", "v", "pressure", "dye"]);
  expect(largest(norms)).toBeLessThan(bound);
});

test("between meshes that do not nest, the norms are those of the known difference", async () => {
  const other = await started({ ...SQUARE, generate: "quads", h: 1 / 14 }, { ...GAS, rho: "2 + 2*x" });
  const { density } = JSON.parse(await printed("compare", square, other, "--json"));
  // The difference is x: its mean is 1/2, and its root mean square 1/√3 less what cell averages lose.
  expect(density.l1).toBeCloseTo(0.5, 12);
  expect(density.l2).toBeCloseTo(1 / Math.sqrt(3), 2);
  expect(density.linf).toBeGreaterThan(0.85);
  expect(await compare(other, square, { field: "rho" })).toEqual({ density });
  expect(largest(await compare(square, join(square, "solution_0000.vtu")))).toBe(0);
});

test("meshes that share a part get a notice, and those that share none are refused", async () => {
  const notices = [];
  const half = await started(
    {
      generate: "quads",
      box: [
        [0.5, 1.5],
        [0, 1],
      ],
      h: 0.25,
    },
    { ...GAS, rho: 5, dye: 0 },
  );
  const whole = await started({ ...SQUARE, generate: "quads", h: 0.125 }, { ...GAS, rho: 3 });
  const { density } = await compare(half, whole, { onNotice: (notice) => notices.push(notice) });
  expect([density.l1, notices]).toEqual([expect.closeTo(2, 12), [expect.stringMatching(/share only 50%/)]]);
  await expect(
    compare(
      half,
      await started({
        ...SQUARE,
        box: [
          [-1, 0],
          [0, 1],
        ],
      }),
    ),
  ).rejects.toThrow(/do not overlap/);
});

test("a sample has a linear field's own values, and none outside the mesh", async () => {
  const out = await started({ ...SQUARE, generate: "quads", h: 0.125 }, { ...GAS, rho: "2 + x + 2*y" });
  const text = await printed("sample", out, "--from", "0.2,0.3", "--to", "1.4,0.7", "--points", "3");
  const [header, ...rows] = text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  expect(header).toEqual(["x", "y", "z", "density", "u", "v", "w", "pressure", "dye"]);
  expect(rows.slice(0, 2).map((row) => Number(row[3]))).toEqual([
    expect.closeTo(2.8, 9),
    expect.closeTo(3.8, 9),
  ]);
  expect(rows[2]).toEqual(["1.4", "0.7", "0", "", "", "", "", "", ""]);
  const { "max(v, 0)": v } = await sample(out, { from: [0, 0], to: [1, 1], points: 5, field: "max(v, 0)" });
  expect([...v]).toEqual(Array(5).fill(expect.closeTo(0.5, 12)));
});

test("bad lines and options are explained", async () => {
  await expect(sample(square, { from: [2, 2], to: [3, 3] })).rejects.toThrow(
    /spans \(0, 0\) to \(1, 1\). Move `from`/,
  );
  await expect(sample(square, { from: [0, 0, 1], to: [1, 1] })).rejects.toThrow(/is 2D/);
  await expect(sample(square, { from: [0, 0] })).rejects.toThrow(/needs its ends/);
  await expect(sample(square, { from: [0, 0], to: [1, 1], points: 1e9 })).rejects.toThrow(/1 to 1,000,000/);
  await expect(printed("compare", square, square, "--time", "0", "--time", "1")).rejects.toThrow(
    /--time is given twice/,
  );
});
