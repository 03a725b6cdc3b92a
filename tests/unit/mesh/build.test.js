import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/common/errors.ts";
import { buildMesh } from "../../../src/mesh/build.ts";
import { nodePoint, sideAreaVector, sideCentre, sideNodes } from "../../../src/mesh/geometry/geometry.ts";
import { findCell } from "../../support/find-cell.js";
import { lattice, rawMesh, SHAPE_NAMES } from "./lattice.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const noise = (node, axis) => Math.sin(12.9898 * node + 78.233 * axis);
const isFlat = (shape) => shape === "tri" || shape === "quad";
const axesOf = (shape) => (isFlat(shape) ? ["x", "y"] : ["x", "y", "z"]);
/** Moves the nodes inside a lattice of three cells a side. */
const warp = (point, node) =>
  point.every((x) => x > 0 && x < 3) ? point.map((x, axis) => x + 0.15 * noise(node, axis)) : point;

/** The largest distance between a side's corner and the twin's corner that is said to lie on it. */
function worstTwinGap(mesh) {
  let worst = 0;
  mesh.sideTwins.forEach((twin, side) => {
    if (twin < 0) return;
    const others = sideNodes(mesh, twin);
    sideNodes(mesh, side).forEach((node, corner) => {
      const other = nodePoint(mesh, others.at(mesh.sideTwinCorners[side] - corner));
      nodePoint(mesh, node).forEach((x, axis) => {
        const shift = mesh.shifts[mesh.sideShifts[side] * mesh.dimension + axis];
        worst = Math.max(worst, Math.abs(other[axis] + shift - x));
      });
    });
  });
  return worst;
}

describe.each(SHAPE_NAMES)("a mesh of %s cells", (shape) => {
  const mesh = buildMesh(lattice(shape, [3, 3, 3], warp));
  const { dimension } = mesh;

  test("fills its box, with the box's centroid", () => {
    expect(Math.min(...mesh.cellVolumes)).toBeGreaterThan(0);
    expect(sum(mesh.cellVolumes)).toBeCloseTo(3 ** dimension, 12);
    const moment = sum(
      mesh.cellVolumes.map((volume, cell) => volume * mesh.cellCentroids[cell * dimension + 1]),
    );
    expect(moment / 3 ** dimension).toBeCloseTo(1.5, 12);
    expect(mesh.nodes.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  test("has twins that coincide, and outward boundaries", () => {
    expect(worstTwinGap(mesh)).toBe(0);
    const open = mesh.sideTwins.filter((twin) => twin < 0).length;
    expect(sum([...mesh.boundaries.values()].map((sides) => sides.length))).toBe(open);
    const sides = [...mesh.boundaries.get("ymin")];
    expect(sum(sides.map((side) => sideAreaVector(mesh, side)[1]))).toBeCloseTo(-(3 ** (dimension - 1)), 12);
    expect(sides.every((side) => sideCentre(mesh, side)[1] === 0)).toBe(true);
  });

  test("holds each point of its box and no other", () => {
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      expect(findCell(mesh, mesh.cellCentroids.subarray(cell * dimension))).toBe(cell);
    }
    const point = fc.array(fc.integer({ min: -5, max: 35 }), { minLength: dimension, maxLength: dimension });
    fc.assert(
      fc.property(
        point,
        (tenths) =>
          findCell(
            mesh,
            tenths.map((x) => x / 10),
          ) >=
            0 ===
          tenths.every((x) => x >= 0 && x <= 30),
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  test("keeps its digits far from the origin", () => {
    const far = buildMesh(lattice(shape, [2, 2, 2], (point) => point.map((x) => x / 1024 + 2 ** 24)));
    expect(sum(far.cellVolumes) * 512 ** dimension).toBeCloseTo(1, 13);
  });

  test("is periodic at any origin, size and thickness, despite noise", () => {
    const triple = (each) => fc.tuple(each, each, each);
    const sizes = triple(fc.integer({ min: -2, max: 1 }).map((power) => 3 ** power));
    const counts = triple(fc.integer({ min: 1, max: 2 }));
    fc.assert(
      fc.property(
        counts,
        sizes,
        triple(fc.integer({ min: -99, max: 99 })),
        fc.boolean(),
        (count, size, origin, byName) => {
          const raw = lattice(shape, count, (point, node) =>
            point.map((x, axis) => origin[axis] + x * size[axis] + 1e-5 * noise(node, axis)),
          );
          const periodic = axesOf(shape).map((axis) => (byName ? [`${axis}max`, `${axis}min`] : axis));
          const joined = buildMesh(raw, { periodic });
          expect(joined.sideTwins.every((twin, side) => joined.sideTwins[twin] === side)).toBe(true);
          expect(joined.boundaries.size).toBe(0);
          expect(worstTwinGap(joined)).toBeLessThan(1e-13);
          expect(joined.cellVolumes).toEqual(buildMesh({ ...joined, groups: [] }).cellVolumes);
        },
      ),
      { seed: 2, numRuns: 12 },
    );
  });
});

test("the diameter is a square's side and a triangle's inscribed diameter", () => {
  expect(buildMesh(lattice("quad", [1, 1])).cellDiameters[0]).toBeCloseTo(1, 14);
  expect(buildMesh(lattice("tri", [1, 1], ([x, y]) => [3 * x, 4 * y])).cellDiameters[0]).toBeCloseTo(2, 14);
});

test("slanted periodic sides pair by name, in any letter case", () => {
  const raw = lattice("tri", [3, 2], ([x, y]) => [x + 0.4 * y, y + 0.1 * x]);
  const mesh = buildMesh(raw, { periodic: [["XMIN", "xmax"]] });
  expect([...mesh.boundaries.keys()]).toEqual(["ymin", "ymax"]);
  expect(worstTwinGap(mesh)).toBeLessThan(1e-15);
});

test("interior and stray faces of a group give notices, and a repeated face counts once", () => {
  const points = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const groups = {
    cut: [
      [0, 2],
      [1, 3],
    ],
    floor: [
      [0, 1],
      [1, 0],
    ],
  };
  const mesh = buildMesh(
    rawMesh(
      points,
      [
        ["tri", 0, 1, 2],
        ["tri", 0, 2, 3],
      ],
      groups,
    ),
  );
  expect([...mesh.boundaries]).toEqual([["floor", Int32Array.of(0)]]);
  expect(mesh.notices.join()).toMatch(/"cut" has 1 face inside.*"cut" has 1 face on no cell/);
});

// biome-ignore format: a table
const POINTS = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0], [0.5, -1], [Number.NaN, 0], [1, 1], [2, 2.5]];

// biome-ignore format: a table
test.each([
  [[], /no cells/],
  [[["tri", 0, 1, 4]], /cell 0: this tri has zero size/],
  [[["tri", 0, 1, 99]], /node 99 is missing/],
  [[["tri", 0, 1, 6]], /not finite/],
  [[["tri", 0, 1]], /needs 3 nodes/],
  [[["tet", 0, 1, 2, 3]], /no shape of a 2D cell/],
  [[["quad", 0, 1, 3, 8]], /tangled/],
  [[["quad", 0, 1, 2, 7]], /face of zero size/],
  [[["tri", 0, 1, 2], ["tri", 0, 1, 3]], /cell 1: .*overlaps its neighbour \(cell 0\)/],
  [[["tri", 0, 1, 2], ["tri", 0, 1, 3], ["tri", 0, 1, 5]], /cell 2: the face at \(0.5, 0\) is shared by three/],
])("refuses the cells %j", (cells, message) => {
  const build = () => buildMesh(rawMesh(POINTS, cells));
  expect(build).toThrow(InputError);
  expect(build).toThrow(message);
});

test.each([
  [["x"], /the face at \(0, 1.5\) on x = 0 has no twin at \(2, 1.5\)/],
  [[["xmin", "xmax"]], /the face at \(0, 1.5\) on "xmin" has no twin/],
  [[["xmin", "right"]], /"right".*xmin, xmax, ymin, ymax/],
  [[["xmin", "xmin"]], /with itself/],
  [["z"], /no axis of a 2D mesh/],
  [["y", ["ymin", "ymax"]], /periodic twice/],
])("refuses the periodic sides %j", (periodic, message) => {
  const raw = lattice("quad", [2, 3], ([x, y]) => [x, x === 2 && y === 2 ? 2.1 : y]);
  expect(() => buildMesh(raw, { periodic })).toThrow(message);
});
