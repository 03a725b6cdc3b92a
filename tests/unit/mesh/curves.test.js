import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { CellQuadrature } from "../../../src/mesh/geometry/cell-quadrature.ts";
import { filesInMemory } from "../../../src/mesh/readers/mesh-files.ts";
import { openMesh } from "../../../src/mesh/readers/open.ts";
import { meshReport } from "../../../src/mesh/report.ts";
import { SHAPE_INDEX, SHAPES } from "../../../src/mesh/shapes.ts";
import { scratch } from "../../support/runs.js";
import { prepare } from "../../support/solver.js";
import { adf, cgnsTree } from "./readers/cgns-writer.js";
import { meshFrom } from "./readers/writers.js";

/** Each type's nodes in the order in which Gmsh 4.8 writes them, as steps along the element's axes. */
const ELEMENTS = JSON.parse(readFileSync(new URL("gmsh-elements.json", import.meta.url), "utf8"));

const newPath = scratch();
const total = (values) => values.reduce((sum, value) => sum + value);
const STILL = { time: { end: 1 }, initial: { rho: 1, p: 1 }, boundary: [{ type: "wall" }] };
const meshOf = async (mesh) => (await prepare({ ...STILL, mesh })).problem.mesh;

/** Each element has its own list of points, and shares those that coincide. */
function gmshText(type, elements) {
  const numbers = new Map();
  const numberOf = ([x, y, z = 0]) => {
    const key = `${x} ${y} ${z}`;
    return numbers.get(key) ?? numbers.set(key, numbers.size + 1).size;
  };
  const rows = elements.map((points, i) => `${i + 1} ${type} 0 ${points.map(numberOf).join(" ")}`);
  const nodes = [...numbers].map(([key, number]) => `${number} ${key}`);
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("Nodes", nodes)}${section("Elements", rows)}`;
}

/** A polynomial map with every term of this degree, and its Jacobian: one plus a matrix of rank one. */
function bending(degree) {
  const [form, push] = [
    [0.5, -0.3, 0.7],
    [0.1, -0.15, 0.2],
  ];
  const dot = (point, other) => total(point.map((x, axis) => x * other[axis]));
  return {
    move: (point) => point.map((x, axis) => x + push[axis] * (0.2 + dot(point, form)) ** degree),
    jacobian: (point) =>
      1 + degree * (0.2 + dot(point, form)) ** (degree - 1) * dot(push.slice(0, point.length), form),
  };
}

describe.each(ELEMENTS)("Gmsh's $shape of order $degree", ({ shape, degree, type, incomplete, nodes }) => {
  const points = nodes.split(" ").map((steps) => [...steps].map((step) => step / degree));
  const { dimension, corners } = SHAPES[SHAPE_INDEX[shape]];

  // Nodes on edges alone follow a map up to degree 2.
  test.each([
    ["complete", type, points.length, degree, 1],
    ["mirrored", type, points.length, degree, -1],
    ["incomplete", ...incomplete, 2, 1],
  ])("has the volume and centroid of a polynomial map, %s", (_, code, count, mapDegree, sign) => {
    const { move, jacobian } = bending(mapDegree);
    const mirror = ([x, ...others]) => [sign * x, ...others];
    const mesh = meshFrom(gmshText(code, [points.slice(0, count).map(move).map(mirror)]));
    const rule = new CellQuadrature(dimension, 2 * degree);
    const straight = rule.placeOnCorners(
      SHAPE_INDEX[shape],
      Float64Array.from(points.slice(0, corners.length).flat()),
    );
    const samples = Array.from({ length: rule.count }, (_, q) => {
      const point = [...rule.points.subarray(q * dimension, (q + 1) * dimension)];
      return { at: mirror(move(point)), weight: straight * rule.weights[q] * jacobian(point) };
    });
    const volume = total(samples.map(({ weight }) => weight));
    expect(mesh.cellVolumes[0]).toBeCloseTo(volume, 13);
    for (let axis = 0; axis < dimension; axis++) {
      const moment = total(samples.map(({ at, weight }) => weight * at[axis]));
      expect(mesh.curves.centroids[axis]).toBeCloseTo(moment / volume, 7);
    }
    expect(mesh.nodes).toHaveLength(corners.length * dimension);
  });

  test("is straight where its nodes only slide along its sides", () => {
    const slide = (point) =>
      point.map((x) => x * (1 + 0.1 * (1 - x) * (shape === "quad" || shape === "hex")));
    expect(meshFrom(gmshText(type, [points.map(slide)])).curves).toBeUndefined();
  });
});

test.each([
  ["triangles", [1, 2], 4 * Math.PI, 1e-8],
  ["mixed", [1, 2], 4 * Math.PI, 1e-8],
  ["tets", [1, 2, 3], (32 * Math.PI) / 3, 2e-5],
])("a ball of %s has its true volume", (generate, center, volume, error) => {
  const raw = generateMesh({ generate, ball: { center, radius: 2 }, h: 0.9 });
  const { measure, curvedCells, ...report } = meshReport(buildMesh(raw));
  expect(Math.abs(measure / volume - 1)).toBeLessThan(error);
  expect(curvedCells).toBeGreaterThanOrEqual(report.boundaries.outer);
});

/** Layers on the unit parabola's chord, of which only the wall's edge is curved. */
function layersOnWall(heights, sag, shape) {
  const quad = (low, high) => [
    [0, low],
    [1, low],
    [1, high],
    [0, high],
  ];
  const cells = heights.slice(1).flatMap((high, layer) => {
    const [a, b, c, d] = quad(heights[layer], high);
    return shape === "quad"
      ? [[a, b, c, d]]
      : [
          [a, b, c],
          [a, c, d],
        ];
  });
  const middle = (a, b) => [(a[0] + b[0]) / 2, a[1] + b[1] === 0 ? sag : (a[1] + b[1]) / 2];
  const elements = cells.map((cell) => [
    ...cell,
    ...cell.map((corner, i) => middle(corner, cell[(i + 1) % cell.length])),
  ]);
  return gmshText(shape === "quad" ? 16 : 9, elements);
}

test.each([0.05, -0.05])("thin quadrilaterals follow a wall that sags by %f, until one has room", (sag) => {
  const mesh = meshFrom(layersOnWall([0, 0.002, 0.01, 0.1, 1, 2], sag, "quad"));
  const volumes = [0.002, 0.008, 0.09, 0.9 - (2 / 3) * sag, 1];
  expect([...mesh.cellVolumes]).toEqual(volumes.map((volume) => expect.closeTo(volume, 13)));
  expect(mesh.notices).toEqual([]);
});

test("a thin triangle that the wall would cut through stays straight, with a notice", () => {
  const mesh = meshFrom(layersOnWall([0, 0.01, 1], 0.05, "tri"));
  expect(mesh.curves).toBeUndefined();
  expect(mesh.notices).toEqual([
    expect.stringMatching(/^1 cell, the first at .* straight sides.*HighOrderOptimize/),
  ]);
});

test("layers that would bend by a thousand times their thickness stay straight", () => {
  const mesh = meshFrom(layersOnWall([0, 5e-5, 1e-4, 1], 0.05, "quad"));
  expect(mesh.curves).toBeUndefined();
  expect(mesh.notices).toEqual([expect.stringContaining("too thin")]);
});

test("mesh.scale scales the curves, and mesh.curved = false drops them", async () => {
  const file = newPath();
  writeFileSync(file, layersOnWall([0, 1], 0.3, "quad"));
  expect((await meshOf({ file, scale: 2 })).cellVolumes[0]).toBeCloseTo(4 * 0.8, 13);
  expect((await meshOf({ file, curved: false })).cellVolumes[0]).toBeCloseTo(1, 13);
});

test("periodic sides whose curves differ a little get the same one", async () => {
  const box = [
    [0, 1],
    [0, 1],
  ];
  const map = ["x + (0.1 + 0.01*x)*sin(2*pi*y)^2", "y"];
  const mesh = await meshOf({ generate: "quads", box, h: 0.5, map, periodic: [["xmin", "xmax"]] });
  expect(mesh.curves.cells).toContain(1);
  expect(total(mesh.cellVolumes)).toBeCloseTo(1, 13);
});

// From the figures of VTK's manual and of the CGNS standard: the corners, counted from 1, round each further node.
// biome-ignore format: a table
test.each([
  ["su2", "tri", 22, "12 23 31"],
  ["su2", "tet", 24, "12 23 31 14 24 34"],
  ["su2", "hex", 29, "12 23 34 41 56 67 78 85 15 26 37 48 1458 2367 1256 3478 1234 5678 12345678"],
  ["cgns", "tet", 11, "12 23 31 14 24 34"],
  ["cgns", "tet", 29, "112 122 223 233 331 311 114 144 224 244 334 344"],
  ["cgns", "prism", 16, "12 23 31 14 25 36 45 56 64 1245 2356 1346"],
  ["cgns", "hex", 19, "12 23 34 41 15 26 37 48 56 67 78 85 1234 1256 2367 3478 1458 5678 12345678"],
])("%s curves its %s of type %d as Gmsh does", async (format, shape, code, further) => {
  const { type, nodes } = ELEMENTS.find((element) => element.shape === shape && element.degree === 2);
  const { move } = bending(2);
  const lattice = nodes.split(" ").map((steps) => [...steps].map((step) => step / 2));
  const corners = lattice.slice(0, SHAPES[SHAPE_INDEX[shape]].corners.length);
  const meanOf = (digits) => corners[0].map((_, axis) => total([...digits].map((n) => corners[n - 1][axis])) / digits.length);
  const points = [...corners, ...further.split(" ").map(meanOf)].map(move);
  let bytes = Buffer.from(
    `NDIME= ${points[0].length}\nNELEM= 1\n${code} ${[...points.keys()].join(" ")}\nNPOIN= ${points.length}\n${points.map((point) => point.join(" ")).join("\n")}\nNMARK= 0\n`,
  );
  if (format === "cgns") {
    const tree = cgnsTree({ points, cells: [[...corners.keys()]], groups: {} });
    const find = (node) => (node.name === "gas" ? [node] : (node.children ?? []).flatMap(find));
    const [section] = [tree].flat().flatMap(find);
    section.data[0] = code;
    section.children[1].data = Int32Array.from(points.keys(), (node) => node + 1);
    bytes = adf(tree);
  }
  const mesh = buildMesh(await openMesh(filesInMemory(new Map([["cell", bytes]])), "cell"));
  expect(mesh.cellVolumes[0]).toBeCloseTo(meshFrom(gmshText(type, [lattice.map(move)])).cellVolumes[0], 12);
});
