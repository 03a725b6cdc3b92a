import { expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { cellQuality } from "../../../src/mesh/quality.ts";
import { meshReport } from "../../../src/mesh/report.ts";
import { SHAPES } from "../../../src/mesh/shapes.ts";
import { lattice, rawMesh } from "./lattice.js";

const single = (shape, points) => cellQuality(buildMesh(rawMesh(points, [[shape, ...points.keys()]])));

test.each(SHAPES)("a regular $name is perfect", ({ name, corners }) => {
  const { aspectRatio, skewness, volumeRatio } = single(name, corners);
  expect(aspectRatio[0]).toBeCloseTo(1, 12);
  expect(skewness[0]).toBeCloseTo(0, 12);
  expect(volumeRatio[0]).toBe(1);
});

// biome-ignore format: a table
test.each([
  ["tri", [[0, 0], [1, 0], [0, 1]], 0.25],
  ["quad", [[0, 0], [1, 0], [2, 1], [1, 1]], 0.5],
  ["quad", [[0, 0], [1, 0], [0.45, 0.45], [0, 1]], 1],
])("the skewness of the %s %j is %d", (shape, points, skewness) => {
  expect(single(shape, points).skewness[0]).toBeCloseTo(skewness, 12);
});

test("the report counts cells and faces, and ranks the worst cells", () => {
  const edges = [0, 1, 2, 2.1, 3, 4, 5, 6];
  const raw = lattice("quad", [7, 1], ([x, y]) => [edges[x], y]);
  const report = meshReport(buildMesh({ ...raw, groups: raw.groups.slice(0, 3) }));
  expect(report).toMatchObject({
    cells: { quad: 7 },
    nodes: 16,
    boundaries: { xmin: 1, xmax: 1, ymin: 7 },
    unnamedFaces: 7,
  });
  expect(report.measure).toBeCloseTo(6, 12);
  const { aspectRatio, volumeRatio, diameter } = report.quality;
  expect(aspectRatio.max).toBeCloseTo(5.5, 12);
  expect(volumeRatio.max).toBeCloseTo(10, 12);
  expect(diameter.worst).toHaveLength(5);
  expect(diameter.worst.slice(0, 2).map(({ cell }) => cell)).toEqual([2, 3]);
});
