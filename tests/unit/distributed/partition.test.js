import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/common/errors.ts";
import { partitionCells } from "../../../src/distributed/partition.ts";
import { buildSubdomain } from "../../../src/distributed/subdomain.ts";
import { createEngine } from "../../../src/node/engines/backends.ts";
import { findMetis } from "../../../src/node/mpi/metis.ts";
import { CellOperators } from "../../../src/reconstruction/cell-operators.ts";
import { planCells } from "../../../src/reconstruction/plan.ts";
import { carried, prepare } from "./local-ranks.js";

const { problem } = await prepare("dmr", "mesh.h=1/6", "scheme.order=4");
const { mesh } = problem;

const sizes = (owners, parts) =>
  Array.from({ length: parts }, (_, part) => owners.filter((owner) => owner === part).length);

function neighboursOf({ cellSideStart, sideTwins, sideCells }, cell) {
  const twins = [...sideTwins.subarray(cellSideStart[cell], cellSideStart[cell + 1])];
  return twins.filter((twin) => twin >= 0).map((twin) => sideCells[twin]);
}

test("the curve gives every rank its share of cells, to within one", () => {
  const isEven = (parts) => {
    const counts = sizes(partitionCells(problem, parts).owners, parts);
    expect(counts.reduce((sum, count) => sum + count)).toBe(mesh.cellCount);
    expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
  };
  const examples = [[mesh.cellCount]];
  fc.assert(fc.property(fc.integer({ min: 1, max: mesh.cellCount }), isEven), {
    seed: 8,
    numRuns: 20,
    examples,
  });
  expect(() => partitionCells(problem, mesh.cellCount + 1)).toThrow(InputError);
});

test("a graph partitioner gets each neighbour once, and its answer counts unless a part is empty", async () => {
  const set = ["mesh.generate=quads", "mesh.box=[[0, 40], [0, 2]]", "mesh.h=1"];
  const thin = (await prepare("khi", ...set)).problem;
  const alternate = ({ starts, neighbours, weights }) =>
    weights.map((_, cell) => {
      const listed = [...neighbours.subarray(starts[cell], starts[cell + 1])];
      expect(listed).toEqual([...new Set(neighboursOf(thin.mesh, cell))]);
      expect(listed.length).toBe(3);
      return cell % 2;
    });
  expect(partitionCells(thin, 2, alternate)).toEqual({
    method: "metis",
    owners: new Int32Array(80).map((_, cell) => cell % 2),
  });
  expect(partitionCells(thin, 2, () => new Int32Array(80)).method).toBe("hilbert");
  expect(partitionCells(thin, 2, () => undefined).method).toBe("hilbert");
});

test("TENO_METIS turns METIS off, and a path that does not load is an error", () => {
  expect(findMetis("off")).toBeUndefined();
  expect(() => findMetis("./no-such-library.so")).toThrow(/TENO_METIS/);
});

test("the halo is exactly the foreign stencil members and face neighbours", async () => {
  const { owners } = partitionCells(problem, 3);
  const isOwned = (cell) => owners[cell] === 1;
  const operators = new CellOperators(mesh, Object.values(planCells(mesh, problem.scheme))[0]);
  const needed = [...owners.keys()].filter(isOwned).flatMap((cell) => {
    operators.build(cell);
    return [...neighboursOf(mesh, cell), ...operators.stencils.flatMap(({ members }) => [...members])];
  });
  const { usedGhosts, engine } = await buildSubdomain(
    problem,
    isOwned,
    async (domain, haloMask) => (await createEngine(problem, domain, { backend: "cpu", haloMask })).engine,
  );
  expect(new Set(usedGhosts)).toEqual(new Set(needed.filter((cell) => !isOwned(cell))));
  expect(engine.domain.ownedCount).toBe(sizes(owners, 3)[1]);
});

test("a member that is still missing from the domain is an error", async () => {
  let stray = mesh.cellCount;
  const makeEngine = async ({ localIndices }, { marks }) => {
    stray = localIndices.lastIndexOf(-1, stray - 1);
    marks[stray] = 1;
    return { async dispose() {} };
  };
  await expect(buildSubdomain(problem, (cell) => cell === 0, makeEngine, 1)).rejects.toThrow(
    /not among the ghosts/,
  );
});

test("a problem survives the journey to another rank, with its mesh on shared memory", () => {
  // Each rank makes the equations anew.
  const { equations, ...plain } = problem;
  const copy = carried(plain);
  expect(copy).toEqual(plain);
  expect(copy.mesh.nodes.buffer).toBeInstanceOf(SharedArrayBuffer);
  const odd = [Infinity, -0, undefined, new Int32Array(0), Float64Array.of(1, 2, 3).subarray(1)];
  expect(carried(odd)).toEqual(odd);
});
