import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { ticksOf } from "../../../src/plot/axes.ts";
import { forEachContourSegment } from "../../../src/plot/contours.ts";
import { lineCut, radialCut } from "../../../src/plot/cuts.ts";
import { forEachEdge } from "../../../src/plot/edges.ts";
import { pixelOwners } from "../../../src/plot/raster.ts";
import { sectionOf } from "../../../src/plot/section.ts";
import { gradientSizes, nodeValues } from "../../../src/plot/smoothing.ts";
import { findCell } from "../../support/find-cell.js";
import { blockCells, sample } from "../output/cells.js";

const SOLIDS = ["tet", "hex", "prism", "pyramid"];
const ALL = ["tri", "quad", ...SOLIDS];
const UNIT = { x: [0, 1], y: [0, 1] };
const fraction = fc.integer({ min: 1, max: 9972 }).map((value) => value / 9973);

/** Moves the inside of the unit square or cube, and keeps its sides. */
const warp = (point) =>
  point.map((value, axis) => value + 0.2 * value * (1 - value) * Math.sin(9 * point.at(axis - 1) + axis));

function areaOf({ points, polygonStart, polygonPoints }) {
  let area = 0;
  for (let polygon = 0; polygon + 1 < polygonStart.length; polygon++) {
    const ring = polygonPoints.subarray(polygonStart[polygon], polygonStart[polygon + 1]);
    ring.forEach((b, k) => {
      const a = ring.at(k - 1);
      area += (points[2 * a] * points[2 * b + 1] - points[2 * b] * points[2 * a + 1]) / 2;
    });
  }
  return Math.abs(area);
}

describe.each(SOLIDS)("a slice through %s cells", (shape) => {
  test("covers the cube's section once, also on faces and on the boundary", () => {
    // The pyramids' bases meet pairs of triangles, so warping them would open real gaps.
    const meshes = [blockCells(shape, 4), blockCells(shape, 4, shape === "pyramid" ? undefined : warp)];
    const position = fc.oneof(fc.constantFrom(0, 0.25, 0.5, 1), fraction);
    const covers = fc.property(fc.nat(1), fc.nat(2), position, (which, axis, position) => {
      const section = sectionOf(meshes[which], { axis, position });
      expect(areaOf(section)).toBeCloseTo(1, 9);
      expect(pixelOwners(section, { ...UNIT, width: 20, height: 20 }).includes(-1)).toBe(false);
    });
    fc.assert(covers, { seed: 4, numRuns: 20 });
  });
});

test.each(["tri", "quad", "tet"])("each pixel shows the %s that holds its centre", (shape) => {
  const mesh = buildMesh({ ...blockCells(shape, 4, warp), groups: [], notices: [] });
  const section = sectionOf(mesh, { axis: 2, position: 0.37 });
  const cells = section.onPolygons(Float64Array.from(mesh.cellShapes, (_, cell) => cell));
  const owners = pixelOwners(section, { ...UNIT, width: 18, height: 14 });
  const centre = (pixel) => [((pixel % 18) + 0.5) / 18, 1 - (Math.floor(pixel / 18) + 0.5) / 14, 0.37];
  expect(owners.map((polygon) => cells[polygon])).toEqual(
    owners.map((_, pixel) => findCell(mesh, centre(pixel).slice(0, mesh.dimension))),
  );
});

test("edges come once each, and the outline is the boundary", () => {
  const outline = [];
  forEachEdge(sectionOf(blockCells("tri", 3)), (_a, _b, onOutline) => outline.push(onOutline));
  expect([outline.length, outline.filter(Boolean).length]).toEqual([33, 12]);
});

test("a jump of level is no outline, and its hanging node takes the edge's value", () => {
  // A square beside two of half its size. Node 4 hangs on the edge from 1 to 2.
  const mesh = {
    dimension: 2,
    nodes: Float64Array.of(0, 0, 2, 0, 2, 2, 0, 2, 2, 1, 3, 0, 3, 1, 3, 2),
    cellShapes: new Uint8Array(3).fill(blockCells("quad", 1).cellShapes[0]),
    cellNodeStart: Int32Array.of(0, 4, 8, 12),
    cellNodes: Int32Array.of(0, 1, 2, 3, 1, 5, 6, 4, 4, 6, 7, 2),
  };
  const inner = [];
  forEachEdge(sectionOf(mesh), (a, b, onOutline) => onOutline || inner.push(`${a}-${b}`));
  expect(inner.sort()).toEqual(["1-4", "2-4", "4-6"]);
  const values = nodeValues(mesh, Float64Array.of(1, 2, 5));
  expect(values[4]).toBe((values[1] + values[2]) / 2);
});

test("a cone's contour is a circle", () => {
  const mesh = blockCells("tri", 30, warp);
  const values = nodeValues(
    mesh,
    sample(mesh, (x, y) => Math.hypot(x - 0.5, y - 0.5)),
  );
  let length = 0;
  forEachContourSegment(sectionOf(mesh), mesh.nodes, values, [0.3], (x0, y0, x1, y1) => {
    expect(Math.hypot(x0 - 0.5, y0 - 0.5)).toBeCloseTo(0.3, 2);
    length += Math.hypot(x1 - x0, y1 - y0);
  });
  expect(length / (2 * Math.PI * 0.3)).toBeCloseTo(1, 2);
});

describe.each(ALL)("on %s cells", (shape) => {
  const mesh = blockCells(shape, 4, warp);
  const { dimension } = mesh;

  test("a linear field's gradient is exact away from the boundary", () => {
    const sizes = gradientSizes(
      mesh,
      sample(mesh, (x, y, z) => 3 * x - 4 * y + 12 * z),
    );
    const depth = sample(mesh, (...point) =>
      Math.max(...point.slice(0, dimension).map((at) => Math.abs(at - 0.5))),
    );
    const inner = sizes.filter((_, cell) => depth[cell] < 0.18);
    expect(inner.length).toBeGreaterThan(0);
    for (const size of inner) expect(size).toBeCloseTo(dimension === 2 ? 5 : 13, 7);
  });

  test("any line gives a plane wave's exact profile, with no break", () => {
    const point = fc.array(fraction, { minLength: dimension, maxLength: dimension });
    const exact = fc.property(point, point, (from, to) => {
      const span = to.map((value, axis) => value - from[axis]);
      fc.pre(span.every(Boolean));
      const distance = (...at) =>
        span.reduce((sum, part, a) => sum + part * (at[a] - from[a]), 0) / Math.hypot(...span);
      const cut = lineCut(mesh, from, to);
      expect(cut.positions.length).toBeGreaterThan(0);
      cut.sample(sample(mesh, distance)).forEach((value, index) => {
        expect(value).toBeCloseTo(cut.positions[index], 12);
      });
    });
    fc.assert(exact, { seed: 5, numRuns: 15 });
  });
});

test("a line takes the cells that its points lie in", () => {
  const mesh = buildMesh({ ...blockCells("tet", 3, warp), groups: [], notices: [] });
  const [from, to] = [
    [0.1, 0.23, 0.9],
    [0.95, 0.8, 0.17],
  ];
  const met = Array.from({ length: 501 }, (_, k) =>
    findCell(
      mesh,
      from.map((at, a) => at + (k / 500) * (to[a] - at)),
    ),
  );
  const cut = lineCut(mesh, from, to).sample(Float64Array.from(mesh.cellShapes, (_, cell) => cell));
  expect(new Set(cut)).toEqual(new Set(met));
});

test.each([0, 0.5, 1])("a line along edges, at %d, takes one row of cells", (at) => {
  const centres = [0.125, 0.375, 0.625, 0.875];
  expect(lineCut(blockCells("quad", 4), [0, at], [1, at]).positions).toEqual(centres);
  expect(lineCut(blockCells("hex", 4), [at, 1, 1], [at, 1, 0]).positions).toEqual(centres.toReversed());
});

test("a line breaks where it leaves the mesh", () => {
  const arch = blockCells("quad", 8, ([x, y]) => [
    (1 + y) * Math.cos(Math.PI * x),
    (1 + y) * Math.sin(Math.PI * x),
  ]);
  const { positions } = lineCut(arch, [-2, 0.3], [2, 0.3]);
  const gap = positions.findIndex(Number.isNaN);
  expect(positions.filter(Number.isNaN)).toHaveLength(1);
  expect(positions[gap + 1] - positions[gap - 1]).toBeGreaterThan(1.9);
});

test.each(["tri", "tet"])("a radial cut of %s cells follows a radial field", (shape) => {
  const mesh = blockCells(shape, 8, warp);
  const cut = radialCut(mesh, [0.4, 0.5, 0].slice(0, mesh.dimension));
  const means = cut.sample(sample(mesh, (x, y, z) => Math.cos(Math.hypot(x - 0.4, y - 0.5, z))));
  expect(means.length).toBeGreaterThan(8);
  means.forEach((mean, index) => {
    expect(mean).toBeCloseTo(Math.cos(cut.positions[index]), 3);
  });
});

test("a tick's label is the value at its place, at any scale", () => {
  const honest = fc.property(
    fc.integer({ min: -20, max: 20 }),
    fc.nat(8),
    fraction,
    (power, narrowness, start) => {
      const [low, span] = [(start - 0.5) * 10 ** power, 10 ** (power - narrowness)];
      const ticks = ticksOf([low, low + span], 6);
      expect(ticks.length).toBeGreaterThan(2);
      for (const { fraction, label } of ticks) {
        expect((Number(label.replaceAll("−", "-")) - low) / span).toBeCloseTo(fraction, 5);
      }
    },
  );
  fc.assert(honest, { seed: 6 });
});
