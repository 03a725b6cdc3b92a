import { describe, expect, test } from "vitest";
import { estimateCellCount, generateMesh } from "../../../../src/mesh/generators/index.ts";
import { SHAPE_INDEX } from "../../../../src/mesh/shapes.ts";
import { braggPeak, build, CUBE, cornerAngles, least, meanEdge, SQUARE, sum } from "./measures.js";

const DISC = { center: [1, 1], radius: 1 };
const BALL = { center: [1, 1, 1], radius: 1 };
const STEP = {
  box: [
    [0, 3],
    [0, 1],
  ],
  cutout: [
    [0.6, 3],
    [0, 0.2],
  ],
};

describe("triangles", () => {
  test.each([
    [13, 374],
    [20, 918],
    [40, 3674],
    [80, 14860],
    [160, 58330],
  ])("h = 1/%i gives the paper's %i cells within a fiftieth, none small", (divisions, paperCount) => {
    const mesh = build({ generate: "triangles", box: SQUARE, h: 1 / divisions });
    expect(Math.abs(mesh.cellCount / paperCount - 1)).toBeLessThan(0.02);
    expect(least(mesh.cellDiameters) * divisions).toBeGreaterThan(0.5);
  });

  test.each([
    ["square", { box: SQUARE }],
    ["disc", { ball: DISC }],
    ["step", STEP],
  ])("are well shaped in a %s", (_, region) => {
    const h = 1 / 25;
    const mesh = build({ generate: "triangles", h, ...region });
    const angles = cornerAngles(mesh);
    expect(angles.filter((angle) => angle < 25 || angle > 110)).toEqual([]);
    expect(meanEdge(mesh) / h).toBeCloseTo(1, 1);
    expect(least(mesh.cellDiameters) / h).toBeGreaterThan(0.47);
  });

  test("follow no lattice, by a measure that sees through jitter", () => {
    const h = 1 / 24;
    const grid = generateMesh({ generate: "quads", box: SQUARE, h });
    const jitter = (value, index) => value + 0.2 * h * Math.sin(index * index);
    expect(braggPeak({ ...grid, nodes: grid.nodes.map(jitter) }, 30)).toBeGreaterThan(0.5);
    expect(braggPeak(generateMesh({ generate: "triangles", box: SQUARE, h }), 30)).toBeLessThan(0.3);
  });
});

test.each([[{ box: SQUARE }], [{ ball: DISC }], [STEP]])(
  "mixed cells are convex, with plenty of each shape",
  (region) => {
    const mesh = build({ generate: "mixed", h: 1 / 15, ...region });
    const quadShare = mesh.cellShapes.filter((shape) => shape === SHAPE_INDEX.quad).length / mesh.cellCount;
    expect(Math.abs(quadShare - 0.5)).toBeLessThan(0.15);
    expect(cornerAngles(mesh).filter((angle) => angle < 25 || angle > 150)).toEqual([]);
  },
);

test("quads and hexahedra are squares and cubes where h divides the sides", () => {
  for (const [spec, count] of [
    [{ generate: "quads", ...STEP }, 252],
    [{ generate: "hexes", box: CUBE }, 1000],
  ]) {
    const mesh = build({ ...spec, h: 0.1 });
    expect(mesh.cellCount).toBe(count);
    expect(estimateCellCount({ ...spec, h: 0.1 })).toBe(count);
    expect(mesh.cellDiameters.filter((diameter) => Math.abs(diameter - 0.1) > 1e-12)).toHaveLength(0);
  }
});

describe("tetrahedra", () => {
  test.each([
    ["cube", { box: CUBE }, 1 / 6],
    ["cube", { box: CUBE }, 1 / 11],
    ["ball", { ball: BALL }, 1 / 6],
  ])("have no slivers in a %s", (_, region, h) => {
    const mesh = build({ generate: "tets", h, ...region });
    expect(least(mesh.cellDiameters) / h).toBeGreaterThan(0.28);
    expect(Math.abs(meanEdge(mesh) / h - 1)).toBeLessThan(0.25);
    expect((mesh.cellCount * h ** 3) / sum(mesh.cellVolumes)).toBeLessThan(6);
  });

  test("follow no lattice", () => {
    expect(braggPeak(generateMesh({ generate: "hexes", box: CUBE, h: 0.25 }), 4)).toBeCloseTo(1);
    expect(braggPeak(generateMesh({ generate: "tets", box: CUBE, h: 1 / 9 }), 11)).toBeLessThan(0.4);
  });
});

describe.each([
  { generate: "triangles", box: SQUARE, h: 0.05 },
  { generate: "triangles", ball: DISC, h: 0.1 },
  { generate: "mixed", ...STEP, h: 0.05 },
  { generate: "prisms", box: CUBE, h: 0.1 },
  { generate: "tets", box: CUBE, h: 0.2 },
  { generate: "tets", ball: BALL, h: 0.3 },
])("$generate", (spec) => {
  test("a seed fixes the mesh, and another changes it", () => {
    const { nodes, cellNodes } = generateMesh({ ...spec, seed: 7 });
    const again = generateMesh({ ...spec, seed: 7 });
    expect(again.nodes).toEqual(nodes);
    expect(again.cellNodes).toEqual(cellNodes);
    expect(generateMesh({ ...spec, seed: 8 }).nodes).not.toEqual(nodes);
  });

  test("the estimate is within a tenth of the count", () => {
    expect(Math.abs(estimateCellCount(spec) / generateMesh(spec).cellShapes.length - 1)).toBeLessThan(0.1);
  });

  test("other units and another origin give the same cells", () => {
    const move = (value) => 1000 * value + 12345.6;
    const moved = {
      ...spec,
      h: 1000 * spec.h,
      box: spec.box?.map((range) => range.map(move)),
      cutout: spec.cutout?.map((range) => range.map(move)),
      ball: spec.ball && { center: spec.ball.center.map(move), radius: 1000 * spec.ball.radius },
    };
    const volumes = build(spec).cellVolumes.sort();
    const movedMesh = build(moved);
    const ratios = movedMesh.cellVolumes
      .sort()
      .map((volume, cell) => volume / volumes[cell] / 1000 ** movedMesh.dimension);
    expect(ratios).toHaveLength(volumes.length);
    expect(ratios.filter((ratio) => !(Math.abs(ratio - 1) < 1e-4))).toHaveLength(0);
  });
});
