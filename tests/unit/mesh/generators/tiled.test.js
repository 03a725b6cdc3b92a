import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildMesh } from "../../../../src/mesh/build.ts";
import { estimateCellCount, generateMesh } from "../../../../src/mesh/generators/index.ts";
import { loadCase } from "../../../../src/node/case/case-file.ts";
import {
  boxMeasure,
  build,
  CUBE,
  cellCorners,
  groupMeasure,
  least,
  openAndNamedSides,
  SQUARE,
  simplexEdges,
  sum,
} from "./measures.js";

const AXES = ["x", "y", "z"];
const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
const boxOf = (...lengths) => lengths.map((length) => [0, length]);
const tiled = (generate, box, more) => ({ generate, pattern: "tiled", box, h: 1, ...more });

/** Lengths in units of h: far thinner than a cell, too short to repeat, and long enough. */
const thin = between(0.01, 2);
const short = fc.oneof(between(2, 8), fc.integer({ min: 1, max: 8 }));
const long = between(35, 65);

function boxes(...lengths) {
  const ranges = lengths.map((length) =>
    fc.tuple(between(-50, 50), length).map(([low, size]) => [low, low + size]),
  );
  return fc
    .tuple(fc.tuple(...ranges), fc.nat(2))
    .map(([box, transform]) => box.map((_, axis) => box[(axis + transform) % box.length]));
}

function expectFilled(mesh, volume) {
  const { open, named } = openAndNamedSides(mesh);
  expect(named).toEqual(open);
  expect(sum(mesh.cellVolumes) / volume).toBeCloseTo(1, 9);
}

/** How many cells differ, to 1e-8, in their own corners or their neighbours', each in its own order. */
function countDistinct(mesh) {
  const corners = cellCorners(mesh);
  const keys = corners.map((own, cell) => {
    const twins = [...mesh.sideTwins.subarray(mesh.cellSideStart[cell], mesh.cellSideStart[cell + 1])];
    const points = own.concat(...twins.map((twin) => corners[mesh.sideCells[twin]] ?? []));
    return points.map((point) => point.map((value, axis) => Math.round(1e8 * (value - own[0][axis])))).join();
  });
  return new Set(keys).size;
}

function hashOf({ nodes, cellNodeStart, cellNodes }) {
  return createHash("sha256")
    .update(nodes)
    .update(cellNodeStart)
    .update(cellNodes)
    .digest("hex")
    .slice(0, 16);
}

test.each([
  ["triangles", boxes(long, fc.oneof(thin, short, long)), 4, 0.45],
  ["triangles", boxes(short, fc.oneof(thin, short)), 10, 0.4],
  ["mixed", boxes(long, fc.oneof(thin, short)), 3, 0.45],
  ["prisms", boxes(long, short, thin), 3, 0.45],
  ["tets", boxes(between(20, 28), between(2, 4), fc.oneof(thin, between(2, 4))), 4, 0.25],
])("%s fill any box, and can be periodic along every axis", (generate, anyBox, numRuns, leastDiameter) => {
  const property = fc.property(anyBox, fc.nat(), (box, seed) => {
    const raw = generateMesh(tiled(generate, box, { seed }));
    const mesh = buildMesh(raw);
    expectFilled(mesh, boxMeasure(box));
    for (const axis of box.keys()) {
      for (const end of ["min", "max"])
        expect(groupMeasure(mesh, AXES[axis] + end) / boxMeasure(box.toSpliced(axis, 1))).toBeCloseTo(1, 9);
    }
    const scale = Math.min(1, ...box.map(([low, high]) => high - low));
    expect(least(mesh.cellDiameters) / scale).toBeGreaterThan(leastDiameter);
    expect(buildMesh(raw, { periodic: AXES.slice(0, box.length) }).sideTwins).not.toContain(-1);
  });
  fc.assert(property, { seed: 2026, numRuns });
});

test("a cutout is left empty and named, wherever it lies", () => {
  const range = (length) =>
    fc
      .tuple(fc.oneof(fc.constant(0), between(0.01, 0.45)), fc.oneof(fc.constant(1), between(0.55, 0.99)))
      .map((shares) => shares.map((share) => share * length));
  const box = boxOf(110, 6);
  const cutouts = fc.tuple(range(110), range(6)).filter((cutout) => cutout.join() !== box.join());
  const property = fc.property(cutouts, (cutout) => {
    const mesh = build(tiled("triangles", box, { cutout }));
    const walls = cutout.map(
      (bounds, axis) =>
        bounds.filter((bound) => !box[axis].includes(bound)).length * boxMeasure([cutout[1 - axis]]),
    );
    expectFilled(mesh, boxMeasure(box) - boxMeasure(cutout));
    expect(groupMeasure(mesh, "cutout")).toBeCloseTo(sum(walls), 9);
  });
  fc.assert(property, { seed: 2026, numRuns: 5 });
});

// Checkpoints name their mesh by a hash, so these must never change.
describe.each([
  ["triangles", tiled("triangles", boxOf(80.3, 64), { seed: 3 }), 0.55, 2200, "6274a79706d6e43e"],
  [
    "a step",
    tiled("triangles", boxOf(130, 50), {
      cutout: [
        [20, 130],
        [0, 8],
      ],
    }),
    0.54,
    4500,
    "c56635c847d9fbba",
  ],
  ["mixed", tiled("mixed", boxOf(61, 62)), 0.55, 1500, "d4fe6a7e8102eb65"],
  ["prisms", tiled("prisms", boxOf(110, 5, 6)), 0.6, 1200, "4a2e5f2c5dd9400d"],
  ["tets", tiled("tets", boxOf(60, 4, 4)), 0.35, 2200, "36032acbe9c88f81"],
])("%s", (_, spec, leastDiameter, maxDistinct, hash) => {
  test("are as many as estimated, with few distinct cells, no thin one, and the same bits for ever", () => {
    const raw = generateMesh(spec);
    const mesh = buildMesh(raw);
    expect(Math.abs(estimateCellCount(spec) / mesh.cellCount - 1)).toBeLessThan(0.05);
    expect(countDistinct(mesh)).toBeLessThan(maxDistinct);
    expect(least(mesh.cellDiameters)).toBeGreaterThan(leastDiameter);
    expect(hashOf(raw)).toBe(hash);
  });
});

test("tetrahedra repeat along all three axes at once, with the same bits for ever", () => {
  const raw = generateMesh(tiled("tets", boxOf(25.5, 26, 27)));
  const mesh = buildMesh(raw, { periodic: AXES });
  expect(mesh.sideTwins.includes(-1)).toBe(false);
  expect(sum(mesh.cellVolumes)).toBeCloseTo(25.5 * 26 * 27, 6);
  expect(least(mesh.cellDiameters)).toBeGreaterThan(0.36);
  expect(hashOf(raw)).toBe("98048fcc3056f342");
});

test.each([
  ["dmr-large", "61db6da26fbc5771"],
  ["khi-large", "12d9ecb30bb6debf"],
])("%s has the same bits for ever", async (name, hash) => {
  expect(hashOf(generateMesh((await loadCase(name)).mesh))).toBe(hash);
});

test("triangles have no favoured direction, and no straight seam", () => {
  const mesh = generateMesh(tiled("triangles", boxOf(60, 60)));
  const transforms = simplexEdges(mesh).map(([x, y]) => 6 * Math.atan2(y, x));
  expect(
    Math.hypot(sum(transforms.map(Math.cos)), sum(transforms.map(Math.sin))) / transforms.length,
  ).toBeLessThan(0.2);
  // A straight row would put 60 nodes into one strip, where 14 are expected.
  for (const axis of [0, 1]) {
    const across = mesh.nodes.filter((_, at) => at % 2 === axis);
    for (let level = 6; level < 54; level += 0.1)
      expect(across.filter((value) => Math.abs(value - level) < 0.1).length).toBeLessThan(40);
  }
});

test("a large box has a patch as small, which does not repeat along an axis within 40 h", () => {
  const mesh = build(tiled("triangles", boxOf(131, 135)), ["x", "y"]);
  expect(mesh.sideTwins.includes(-1)).toBe(false);
  expect(sum(mesh.cellVolumes)).toBeCloseTo(131 * 135, 6);
  expect(least(mesh.cellDiameters)).toBeGreaterThan(0.54);
  const copies = new Map();
  for (const [cell, volume] of mesh.cellVolumes.entries()) {
    const centroid = mesh.cellCentroids.subarray(2 * cell, 2 * cell + 2);
    if (centroid.some((value) => value < 10 || value > 120)) continue;
    const key = Math.round(1e10 * volume);
    copies.set(key, [...(copies.get(key) ?? []), centroid]);
  }
  const gapsAlongAxes = [...copies.values()]
    .flatMap(([[x, y], ...others]) => others.map((other) => [Math.abs(other[0] - x), Math.abs(other[1] - y)]))
    .filter((gap) => Math.min(...gap) < 1)
    .map((gap) => Math.max(...gap));
  expect(copies.size).toBeLessThan(500);
  expect(least(gapsAlongAxes)).toBeGreaterThan(40);
});

test("other units and another origin give the same cells, and another seed others", () => {
  const spec = tiled("triangles", boxOf(47, 5));
  const { cellNodes } = generateMesh(spec);
  const box = spec.box.map((range) => range.map((bound) => 0.001 * bound + 0.37));
  expect(generateMesh({ ...spec, box, h: 0.001 }).cellNodes).toEqual(cellNodes);
  expect(generateMesh({ ...spec, seed: 2 }).cellNodes).not.toEqual(cellNodes);
});

test.each([
  ["quads", SQUARE],
  ["hexes", CUBE],
])("%s are copies already, and stay as they are", (generate, box) => {
  expect(generateMesh(tiled(generate, box, { h: 0.3 }))).toEqual(generateMesh({ generate, box, h: 0.3 }));
});
