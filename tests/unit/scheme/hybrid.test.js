import { expect, test } from "vitest";
import { largestDifference, prepare, solve, withBackend } from "../../support/solver.js";

const KHI = ["mesh.h=1/24", "time.end=0.3"];

test("the cells that the hybrid stage takes for smooth are ones that TENO would not trouble", async () => {
  const hybrid = await prepare("khi", { set: KHI });
  const full = await prepare("khi", { set: [...KHI, "scheme.hybrid=false"] });
  const { state } = await solve(hybrid, { backend: "gpu" });
  const [ours, theirs] = await Promise.all(
    [hybrid, full].map((prepared) =>
      withBackend({ ...prepared, initialState: state }, { backend: "cpu" }, (solver) => solver.troubled()),
    ),
  );
  expect(theirs.filter(Boolean).length).toBeGreaterThan(0.02 * theirs.length);
  expect(theirs.filter((isTroubled, cell) => isTroubled !== ours[cell]).length).toBeLessThan(
    0.002 * theirs.length,
  );
});

test("what a cell does follows from its neighbourhood: a longer tube changes nothing at its other end", async () => {
  const densities = async (length) => {
    const prepared = await prepare({
      mesh: {
        generate: "quads",
        box: [
          [0, length],
          [0, 0.2],
        ],
        h: 0.025,
      },
      time: { end: 0.1 },
      initial: { rho: "1 + exp(-(x - 0.4)^2/0.003)*(1 + cos(10*pi*y)/3)", u: 1, p: 1 },
      boundary: [{ on: ["xmin", "xmax"], type: "state" }, { type: "wall" }],
    });
    const { density } = (await solve(prepared, { backend: "cpu" })).fields;
    return density.filter((_, cell) => prepared.problem.mesh.cellCentroids[2 * cell] < 0.8).sort();
  };
  expect(largestDifference(await densities(2), await densities(6))).toBeLessThan(1e-7);
});
