import { expect, test, vi } from "vitest";
import { mergeAlike } from "../../../src/engine/alike-patches.ts";
import { Simulation } from "../../../src/index.ts";

vi.mock("../../../src/engine/alike-patches.ts", { spy: true });

/** A channel whose floor has eight actuators, listed from right to left. */
async function densityWith(actuators, backend) {
  const input = {
    mesh: {
      generate: "quads",
      box: [
        [0, 1],
        [0, 0.25],
      ],
      h: 1 / 16,
    },
    scheme: { type: "linear", order: 3 },
    time: { end: 1, cfl: 0.3, integrator: "ssprk3" },
    initial: { rho: 1, p: 1 },
    boundary: [...actuators.map((entry) => ({ on: "ymin", type: "state", ...entry })), { type: "wall" }],
  };
  const simulation = await Simulation.create(input, { backend });
  await simulation.advance({ until: 0.03 });
  const { density } = await simulation.fields();
  await simulation.dispose();
  return density;
}

const ROW = [7, 6, 5, 4, 3, 2, 1, 0].map((k) => ({
  where: `x > ${k / 8}`,
  rho: 1 + k / 10,
  p: `1 + 0.3*sin(7*t + ${k})`,
}));
const AS_ONE = [{ rho: "1 + floor(8*x)/10", p: "1 + 0.3*sin(7*t + floor(8*x))" }];

test.each([
  ["cpu", 1e-13],
  ["gpu", 1e-5],
])(
  "on the %s, entries that differ only in numbers share a kernel and keep their values",
  async (backend, bound) => {
    const expected = await densityWith(AS_ONE, "cpu");
    const density = await densityWith(ROW, backend);
    expect(
      vi
        .mocked(mergeAlike)
        .mock.results.at(-1)
        .value.map(({ patch, sides }) => [patch.type, sides.length]),
    ).toEqual([
      ["wall", 24],
      ["state", 16],
    ]);
    expect(Math.max(...density.map((value, cell) => Math.abs(value - expected[cell])))).toBeLessThan(bound);
  },
);

test("an entry of another form keeps its own", async () => {
  const [last, ...others] = ROW;
  const density = await densityWith([{ ...last, p: "1 + 0.3*cos(7*t + 7)" }, ...others], "cpu");
  const expected = await densityWith(
    [{ ...AS_ONE[0], p: `x > 7/8 ? 1 + 0.3*cos(7*t + 7) : ${AS_ONE[0].p}` }],
    "cpu",
  );
  expect(Math.max(...density.map((value, cell) => Math.abs(value - expected[cell])))).toBeLessThan(1e-13);
});
