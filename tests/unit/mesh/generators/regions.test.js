import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../src/common/errors.ts";
import { buildMesh } from "../../../../src/mesh/build.ts";
import { estimateCellCount, generateMesh } from "../../../../src/mesh/generators/index.ts";
import { boxMeasure, build, CUBE, groupMeasure, least, openAndNamedSides, SQUARE, sum } from "./measures.js";

const AXES = ["x", "y", "z"];
const RUNS = { seed: 2024, numRuns: 15 };
const seeds = fc.nat();
const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);

/** Boxes in units of h, from far thinner than a cell to several cells, whole numbers of cells among them. */
function boxes(dimension) {
  const longest = dimension === 2 ? 12 : 4;
  const length = fc.oneof(between(0.01, 1), between(1, longest), fc.integer({ min: 1, max: longest }));
  const range = fc.tuple(between(-50, 50), length).map(([low, size]) => [low, low + size]);
  return fc.array(range, { minLength: dimension, maxLength: dimension });
}

function expectEveryOpenSideNamedOnce(mesh) {
  const { open, named } = openAndNamedSides(mesh);
  expect(named).toEqual(open);
}

describe.each([
  ["triangles", 2, 0.4],
  ["quads", 2, 0.7],
  ["mixed", 2, 0.4],
  ["tets", 3, 0.25],
  ["hexes", 3, 0.7],
  ["prisms", 3, 0.45],
])("%s", (generate, dimension, leastDiameter) => {
  test("fill any box, with each side in its group", () => {
    const property = fc.property(boxes(dimension), seeds, (box, seed) => {
      const mesh = build({ generate, box, h: 1, seed });
      expect(sum(mesh.cellVolumes) / boxMeasure(box)).toBeCloseTo(1, 9);
      expectEveryOpenSideNamedOnce(mesh);
      for (const axis of box.keys()) {
        for (const end of ["min", "max"]) {
          expect(groupMeasure(mesh, AXES[axis] + end) / boxMeasure(box.toSpliced(axis, 1))).toBeCloseTo(1, 9);
        }
      }
      const scale = Math.min(1, ...box.map(([low, high]) => high - low));
      expect(least(mesh.cellDiameters) / scale).toBeGreaterThan(leastDiameter);
    });
    fc.assert(property, RUNS);
  });

  test("can be periodic along every axis", () => {
    const property = fc.property(boxes(dimension), seeds, (box, seed) => {
      expect(build({ generate, box, h: 1, seed }, AXES.slice(0, dimension)).sideTwins).not.toContain(-1);
    });
    fc.assert(property, RUNS);
  });
});

describe.each([
  ["triangles", 2],
  ["quads", 2],
  ["mixed", 2],
  ["hexes", 3],
  ["prisms", 3],
])("a cutout in %s", (generate, dimension) => {
  const box = [
    [0, 2],
    [0, 2],
    [0, 2],
  ].slice(0, dimension);
  const lows = fc.oneof(fc.constantFrom(-1, 0), between(0.001, 0.999));
  const highs = fc.oneof(fc.constantFrom(2, 3), between(1.001, 1.999));
  const cutouts = fc
    .array(fc.tuple(lows, highs), { minLength: dimension, maxLength: dimension })
    .map((cutout) => (generate === "prisms" ? cutout.with(2, [0, 2]) : cutout))
    .filter((cutout) => cutout.flat().some((bound) => bound > 0 && bound < 2));

  test("is left empty and named, wherever it lies", () => {
    const property = fc.property(cutouts, seeds, (cutout, seed) => {
      const mesh = build({ generate, box, cutout, h: 0.3, seed });
      const clipped = cutout.map(([low, high]) => [Math.max(0, low), Math.min(2, high)]);
      const walls = clipped.map(
        (range, axis) =>
          range.filter((bound) => bound > 0 && bound < 2).length * boxMeasure(clipped.toSpliced(axis, 1)),
      );
      expect(sum(mesh.cellVolumes)).toBeCloseTo(boxMeasure(box) - boxMeasure(clipped), 9);
      expect(groupMeasure(mesh, "cutout")).toBeCloseTo(sum(walls), 9);
      expectEveryOpenSideNamedOnce(mesh);
    });
    fc.assert(property, RUNS);
  });

  test("leaves the sides that it does not touch periodic", () => {
    const cutout = [
      [0.55, 1.2],
      [0, 0.7],
      [0, 2],
    ].slice(0, dimension);
    expect(groupMeasure(build({ generate, box, cutout, h: 0.3 }, ["x"]), "xmin")).toBe(0);
  });
});

test.each([
  ["triangles", 2, 12, 0.45],
  ["mixed", 2, 12, 0.45],
  ["tets", 3, 3, 0.25],
])("%s fill a ball of any size", (generate, dimension, largest, leastDiameter) => {
  const property = fc.property(between(0.1, largest), seeds, (radius, seed) => {
    const mesh = build({ generate, ball: { center: [3, -2, 5].slice(0, dimension), radius }, h: 1, seed });
    const volume = Math.PI * radius ** dimension * (dimension === 2 ? 1 : 4 / 3);
    const share = sum(buildMesh({ ...mesh, groups: [] }).cellVolumes) / volume;
    expect(sum(mesh.cellVolumes) / volume).toBeCloseTo(1, 2);
    const edge = Math.min(1, radius);
    // Flat faces cut off a share that falls as the square of their size.
    expect(share).toBeLessThan(1);
    expect(1 - share).toBeLessThan((dimension === 2 ? 0.2 : 0.45) * (edge / radius) ** 2);
    expect([...mesh.boundaries.keys()]).toEqual(["outer"]);
    expectEveryOpenSideNamedOnce(mesh);
    expect(least(mesh.cellDiameters) / edge).toBeGreaterThan(leastDiameter);
  });
  fc.assert(property, RUNS);
});

describe("a bad spec", () => {
  const ball = { center: [0, 0], radius: 1 };
  test.each([
    [{ generate: "squares" }, /mesh\.generate.*quads/],
    [{ generate: "tets" }, /mesh\.box has 2 ranges.*3D/],
    [{ box: CUBE }, /mesh\.box has 3 ranges.*2D/],
    [{ h: 0 }, /mesh\.h is 0/],
    [{ h: -1 }, /mesh\.h is -1/],
    [{ h: Number.NaN }, /mesh\.h is NaN/],
    [{ h: 1e-6 }, /mesh\.h.*limit/],
    [{ h: 1e-300 }, /mesh\.h/],
    [{ generate: "hexes", box: CUBE, h: 1e-4 }, /mesh\.h.*limit/],
    [{ generate: "tets", box: CUBE, h: 1e-4 }, /mesh\.h.*limit/],
    [{ seed: 0.5 }, /mesh\.seed/],
    [{ pattern: "tiles" }, /mesh\.pattern is "tiles".*tiled/],
    [{ pattern: "tiled", box: undefined, ball }, /"tiled" cannot fill mesh\.ball.*Remove mesh\.pattern/],
    [
      { pattern: "tiled", generate: "tets", box: CUBE, cutout: [...SQUARE, [0, 0.5]] },
      /mesh\.cutout does not/,
    ],
    [
      {
        box: [
          [1, 0],
          [0, 1],
        ],
      },
      /mesh\.box has the range \[1, 0\]/,
    ],
    [
      {
        box: [
          [0, Infinity],
          [0, 1],
        ],
      },
      /mesh\.box has the range/,
    ],
    [
      {
        box: [
          [0, 1],
          [0, 1e-12],
        ],
      },
      /mesh\.box is only 1e-12 thick/,
    ],
    [
      {
        box: [
          [1e15, 1e15 + 1],
          [0, 1],
        ],
      },
      /mesh\.box.*origin/,
    ],
    [{ box: undefined }, /mesh\.box or mesh\.ball/],
    [{ ball }, /mesh\.box or mesh\.ball/],
    [{ box: undefined, ball, generate: "quads" }, /cannot fill mesh\.ball/],
    [{ box: undefined, ball, generate: "tets" }, /mesh\.ball\.center/],
    [{ box: undefined, ball: { ...ball, radius: 0 } }, /mesh\.ball\.radius/],
    [{ box: undefined, ball, cutout: SQUARE }, /mesh\.cutout works with mesh\.box/],
    [{ cutout: SQUARE }, /mesh\.cutout covers all/],
    [
      {
        cutout: [
          [1, 2],
          [0, 1],
        ],
      },
      /mesh\.cutout lies outside/,
    ],
    [{ generate: "tets", box: CUBE, cutout: [...SQUARE, [0, 0.5]] }, /mesh\.cutout does not work/],
    [{ generate: "prisms", box: CUBE, cutout: [...SQUARE, [0, 0.5]] }, /mesh\.cutout must span/],
  ])("%j is refused", (change, message) => {
    const generate = () => generateMesh({ generate: "triangles", box: SQUARE, h: 0.1, ...change });
    expect(generate).toThrow(InputError);
    expect(generate).toThrow(message);
  });

  test("can still be counted when its only fault is its size", () => {
    expect(estimateCellCount({ generate: "hexes", box: CUBE, h: 1e-4 })).toBe(1e12);
  });
});
