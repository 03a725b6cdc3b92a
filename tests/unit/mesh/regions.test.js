import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { sideCentre } from "../../../src/mesh/geometry/geometry.ts";
import { WITHOUT_CASE } from "../../../src/mesh/repair/mend.ts";
import { BoxTree } from "../../../src/mesh/search/box-tree.ts";
import { loadCase, prepareCase } from "../../../src/node/case/case-file.ts";
import { firstCheckpoint } from "../../../src/node/run/checkpoint-match.ts";
import { Simulation } from "../../../src/node/simulation.ts";
import { latticeParts, rawMesh, SHAPE_NAMES } from "./lattice.js";

const WALL = { type: "wall" };
const GAS = { scheme: { order: 3 }, time: { end: 0.1 }, initial: { rho: 1, p: 1 } };
const sum = (values) => values.reduce((total, value) => total + value, 0);
const openCount = (mesh) => mesh.sideTwins.filter((twin) => twin < 0).length;
const raw = ({ points, cells, groups }) => rawMesh(points, cells, groups);
const inspect = (parts) => buildMesh(raw(parts), { innerFaces: WITHOUT_CASE });
const moved = (parts, move) => ({ ...parts, points: parts.points.map(move) });
const along = (offset) => (point) => point.with(0, point[0] + offset);

/** Out of line with every axis, in small units, and away from the origin. */
function askew([x, y, z]) {
  const [u, v] = [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
  return (z === undefined ? [u, v] : [u, 0.28 * v - 0.96 * z, 0.96 * v + 0.28 * z]).map(
    (w) => 0.02 + w / 1000,
  );
}

async function prepare(parts, boundary, more = {}) {
  const prepared = await prepareCase(await loadCase({ ...GAS, boundary, ...more }), { mesh: raw(parts) });
  return { ...prepared, mesh: prepared.problem.mesh, notices: prepared.notices.join("\n") };
}

/** Two meshes in one, each with its own nodes. `name` makes groups from the faces of both. */
function together(first, second, name = () => ({})) {
  const shift = (nodes) => nodes.map((node) => node + first.points.length);
  const groups = Object.entries(second.groups).map(([key, faces]) => [key, faces.map(shift)]);
  return {
    points: [...first.points, ...second.points],
    cells: [...first.cells, ...second.cells.map(([shape, ...nodes]) => [shape, ...shift(nodes)])],
    groups: name(first.groups, Object.fromEntries(groups)),
  };
}

describe.each(SHAPE_NAMES)("regions of %s cells", (shape) => {
  const block = latticeParts(shape, [2, 2, 2]);
  const whole = latticeParts(shape, [4, 2, 2]);
  const halves = (name, gap = 1e-6) => together(block, moved(block, along(2 + gap)), name);
  const seamCount = 2 * block.groups.xmax.length;
  const plate = (left, right) => ({ plate: [...left.xmax, ...right.xmin] });
  const swept = (left, right) => ({ sides: [...left.xmax, ...right.xmin, ...left.ymin] });
  const baffled = { ...whole, groups: { baffle: innerFaces(shape, whole), floor: whole.groups.ymin } };

  test("that touch are joined into the mesh they would have been", async () => {
    const { mesh, notices } = await prepare(moved(halves(swept), askew), [WALL]);
    const clean = buildMesh(raw(moved(whole, askew)));
    expect([openCount(mesh), mesh.nodes.length]).toEqual([openCount(clean), clean.nodes.length]);
    expect(mesh.sideTwins).toEqual(buildMesh({ ...mesh, groups: [] }).sideTwins);
    expect(mesh.cellVolumes).toEqual(buildMesh({ ...mesh, groups: [] }).cellVolumes);
    expect(mesh.boundaries.get("sides")).toHaveLength(block.groups.ymin.length);
    expect(notices).toMatch(new RegExp(`^${seamCount} boundary faces of "sides".*has been joined`));
  });

  // biome-ignore format: a table
  test.each([
    ["a wall entry names them", plate, [{ on: "Plate", ...WALL }, WALL], /^$/],
    ["an entry's condition picks them alone", undefined, [{ where: "abs(x - 2) < 0.01", ...WALL }, WALL], /^$/],
    ["a wall entry names a wider group", swept, [{ on: "sides", ...WALL }, WALL], /"sides".*stay boundaries/],
  ])("stay apart if %s", async (_, name, boundary, notice) => {
    const { mesh, notices } = await prepare(halves(name), boundary);
    expect(openCount(mesh)).toBe(2 * openCount(buildMesh(raw(block))));
    expect(notices).toMatch(notice);
  });

  test("in a group of their own are refused, if an entry for all other faces would make walls of them", () =>
    expect(prepare(halves(plate), [WALL])).rejects.toThrow(/"plate", the first at \(2, .*name the group/));

  test("that touch without matching are refused, and a real gap is not", async () => {
    const finer = moved(latticeParts(shape, [3, 3, 3]), (point) => along(2)(point.map((x) => x / 1.5)));
    await expect(prepare(together(block, finer), [WALL])).rejects.toThrow(/do not match.*at \(2, /);
    expect(inspect(moved(together(block, finer), askew)).doubts[0].text).toContain("do not match");
    expect(inspect(halves(undefined, 0.002)).doubts[0].text).toContain("do not match");
    expect(inspect(halves(undefined, 0.02)).doubts).toEqual([]);
  });

  test("that overlap are refused", () => {
    const small = moved(block, (point) => point.map((x) => 0.6 + x / 3));
    for (const second of [small, block, moved(block, along(1.3))])
      expect(() => inspect(moved(together(block, second), askew))).toThrow(/cells overlap at \(0\.0[12]/);
  });

  test("may lie in a hole", () => {
    const ring = latticeParts(shape, [3, 3, 3]);
    const isInMiddle = ([, ...nodes]) =>
      nodes.every((node) => ring.points[node].every((x) => x >= 1 && x <= 2));
    const island = moved(block, (point) => point.map((x) => 1.05 + 0.45 * x));
    const holed = { ...ring, cells: ring.cells.filter((cell) => !isInMiddle(cell)) };
    expect(inspect(moved(together(holed, island), askew)).notices).toEqual([]);
  });

  test("are parted by a wall entry that names inner faces, whatever entry comes first", async () => {
    const boundary = [{ type: "outflow" }, { on: "baffle", ...WALL }];
    const { mesh, problem } = await prepare(baffled, boundary);
    const apart = buildMesh(raw(halves()));
    expect([openCount(mesh), mesh.nodes.length]).toEqual([openCount(apart), apart.nodes.length]);
    expect(mesh.sideTwins).toEqual(buildMesh({ ...mesh, groups: [] }).sideTwins);
    expect(problem.patches[1].sides).toEqual(mesh.boundaries.get("baffle"));
    expect(Array.from(problem.patches[1].sides, (side) => sideCentre(mesh, side)[0])).toEqual(
      Array(seamCount).fill(2),
    );
  });

  test("keep the name that a checkpoint of the first release has for them", async () => {
    for (const [parts, boundary] of [
      [halves(), [WALL]],
      [baffled, [{ on: "baffle", ...WALL }, WALL]],
    ]) {
      const sorted = parts.cells.flatMap(([, ...nodes]) => nodes.sort((a, b) => a - b));
      const { nodes, cellNodeStart } = raw(parts);
      const hash = createHash("sha256").update(nodes).update(cellNodeStart).update(Int32Array.from(sorted));
      const prepared = await prepare(parts, boundary);
      expect(prepared.mesh.nodes).not.toHaveLength(nodes.length);
      expect(firstCheckpoint(prepared).mesh.sha256).toBe(hash.digest("hex"));
    }
  });
});

/** The faces of a lattice that lie on x = 2. */
function innerFaces(shape, { points }) {
  const left = latticeParts(shape, [2, 2, 2]);
  const numberOf = (node) => points.findIndex((point) => point.join() === left.points[node].join());
  return left.groups.xmax.map((face) => face.map(numberOf));
}

describe("a thin wall", () => {
  const channel = latticeParts("tri", [4, 2]);
  const parts = { ...channel, groups: { baffle: innerFaces("tri", channel) } };

  test("lets nothing of a blast through", async () => {
    const mesh = {
      nodes: parts.points,
      cells: parts.cells.map((cell) => cell.slice(1)),
      boundaries: parts.groups,
    };
    const blast = {
      initial: { rho: 1, p: "x > 1 && x < 2 ? 100 : 1" },
      boundary: [{ on: "baffle", ...WALL }, WALL],
    };
    const simulation = await Simulation.create({ ...GAS, ...blast }, { mesh, backend: "cpu" });
    await simulation.advance();
    const { pressure } = await simulation.fields();
    await simulation.dispose();
    for (const value of pressure.subarray(8)) expect(value).toBeCloseTo(1, 12);
    expect(Math.min(...pressure.subarray(0, 8))).toBeGreaterThan(2);
  });

  test("ends where its condition does, and keeps one node at its tip", async () => {
    const { mesh, notices } = await prepare(parts, [{ on: "baffle", where: "y < 1", ...WALL }, WALL]);
    expect([mesh.boundaries.get("baffle").length, mesh.nodes.length / 2]).toEqual([2, 16]);
    expect(notices).toMatch(
      /1 face inside the mesh, now a thin wall.*\n.*1 face inside the mesh, where gas passes/,
    );
  });

  test("is not made by other types", async () => {
    await expect(prepare(parts, [{ on: "baffle", type: "outflow" }, WALL])).rejects.toThrow(/takes no face/);
  });
});

/** Half a ring between two radii, with `count` cells along it. */
const arc = (count, inner, outer) =>
  moved(latticeParts("quad", [count, 1]), ([i, j]) =>
    [Math.cos, Math.sin].map((transform) => (j ? outer : inner) * transform((Math.PI * i) / count)),
  );

test("two meshes of one curve touch, and do not count as an overlap", () => {
  for (const [first, second] of [
    [5, 23],
    [23, 5],
    [6, 12],
    [12, 6],
  ])
    expect(inspect(together(arc(first, 0.5, 1), arc(second, 1, 2))).doubts[0].text).toContain("do not match");
});

test("the faces of a sharp trailing edge are no seam", () => {
  // biome-ignore format: a table
  const points = [[0, 0], [-1, 0.002], [-1, -0.002], [0, 1], [0, -1], [1, 0]];
  // biome-ignore format: a table
  const cells = [["tri", 0, 3, 1], ["tri", 0, 2, 4], ["tri", 0, 5, 3], ["tri", 0, 4, 5]];
  expect(inspect({ points, cells }).notices).toEqual([]);
});

test("mesh.scale multiplies the coordinates, and is refused for a generated mesh", async () => {
  const { mesh } = await prepare(latticeParts("hex", [4, 2, 1]), [WALL], { mesh: { scale: "1/1000" } });
  expect(mesh.bounds.max).toEqual([0.004, 0.002, 0.001]);
  expect(sum(mesh.cellVolumes) / 8e-9).toBeCloseTo(1, 12);
  const generated = { generate: "quads", box: Array(2).fill([0, 1]), h: 0.5, scale: 2 };
  await expect(loadCase({ ...GAS, mesh: generated })).rejects.toThrow(/mesh.scale: is for a mesh file/);
  await expect(loadCase({ ...GAS, mesh: { file: "a.msh", scale: 0 } })).rejects.toThrow(/mesh.scale/);
});

test.each([2, 3])(
  "a probe on a curved wall takes the nearest cell in %dD, and one in a body is refused",
  async (dimension) => {
    const ring = moved(latticeParts(dimension === 2 ? "quad" : "hex", [6, 1, 1]), ([i, j, ...z]) => [
      ...[Math.cos, Math.sin].map((transform) => (1 + j) * transform((Math.PI * i) / 6)),
      ...z,
    ]);
    const probe = (radius) => {
      const point = [radius * Math.cos(1.3), radius * Math.sin(1.3), 0.3].slice(0, dimension);
      return prepare(ring, [WALL], { output: { probes: [point] } });
    };
    const { probeCells, notices } = await probe(2);
    expect([...probeCells]).toEqual([2]);
    // 2 (cos(1.3 − 5π/12) − cos(π/12))
    expect(notices).toMatch(/just outside the mesh, 0.0681 from the boundary face/);
    await expect(probe(0.5)).rejects.toThrow(
      /outside the mesh, in a body or beyond a boundary: it lies 0.466 from/,
    );
  },
);

test("a tree of boxes finds what a search of them all does", () => {
  const range = fc.tuple(fc.nat(20), fc.nat(6));
  const box = fc.tuple(range, range, range).map((ranges) => [...ranges.map(([x]) => x), ...ranges.map(sum)]);
  fc.assert(
    fc.property(fc.array(box, { maxLength: 150, size: "max" }), box, (boxes, wanted) => {
      const found = [];
      new BoxTree(Float64Array.from(boxes.flat())).forEachMeeting(Float64Array.from(wanted), (item) =>
        found.push(item),
      );
      const meets = (each) =>
        [0, 1, 2].every((axis) => each[axis] <= wanted[axis + 3] && each[axis + 3] >= wanted[axis]);
      expect(found.sort((a, b) => a - b)).toEqual([...boxes.keys()].filter((item) => meets(boxes[item])));
    }),
    { seed: 4, numRuns: 40 },
  );
});
