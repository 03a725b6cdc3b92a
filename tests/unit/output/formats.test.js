import { csvParseRows } from "d3-dsv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/common/errors.ts";
import { columnValues, findColumn, parseTable } from "../../../src/common/table.ts";
import { SHAPES } from "../../../src/mesh/shapes.ts";
import { csvRow } from "../../../src/output/csv.ts";
import { parsePvd, pvdText } from "../../../src/output/pvd.ts";
import { vtuChunks } from "../../../src/output/vtu.ts";
import { readVtu } from "../../../src/output/vtu-reader.ts";
import { blockCells, sample } from "./cells.js";

const read = (bytes) =>
  readVtu({
    name: "test.vtu",
    size: bytes.length,
    read: async (position, length) => new Uint8Array(bytes.subarray(position, position + length)),
  });

function snapshotOf(mesh) {
  const density = sample(mesh, (x, y) => 1 / 3 + x * y);
  const velocity = Float64Array.from({ length: 3 * density.length }, (_, index) => Math.sin(index));
  const fields = { density, velocity, pressure: density.map(Math.sqrt) };
  return {
    mesh,
    fields,
    troubled: Uint8Array.from(density, (_, cell) => cell % 2),
    time: 0.1 + 0.2,
    constants: { gamma: 1.4 },
  };
}

const chunksOf = (snapshot) => [...vtuChunks(snapshot.mesh, snapshot.fields, snapshot)];

describe("snapshots", () => {
  test.each(SHAPES.map(({ name }) => name))("%s cells far from the origin keep every bit", async (shape) => {
    const snapshot = snapshotOf(blockCells(shape, 3, (point) => point.map((value) => value + 1e9)));
    expect(await read(Buffer.concat(chunksOf(snapshot)))).toEqual(snapshot);
  });

  test("a field's name is text, even if it looks like a pattern", async () => {
    const mesh = blockCells("tri", 2);
    const fields = { "q(+": sample(mesh, (x) => x), "q.+": sample(mesh, (_, y) => y) };
    const snapshot = { ...snapshotOf(mesh), fields };
    expect(await read(Buffer.concat(chunksOf(snapshot)))).toEqual(snapshot);
  });

  test("a large one comes in small chunks that join up", async () => {
    const mesh = blockCells("tri", 190);
    const q = Float64Array.from(mesh.cellShapes, (_, cell) => cell);
    const chunks = chunksOf({ mesh, fields: { q }, troubled: mesh.cellShapes, time: 0 });
    expect(Math.max(...chunks.map((chunk) => chunk.length))).toBeLessThanOrEqual(2 ** 20);
    const back = await read(Buffer.concat(chunks));
    const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));
    expect([
      same(back.fields.q, q),
      same(back.mesh.nodes, mesh.nodes),
      same(back.mesh.cellNodes, mesh.cellNodes),
    ]).toEqual([true, true, true]);
  });

  test("a damaged one gives a mesh that is whole, or an input error", async () => {
    const bytes = Buffer.concat(chunksOf(snapshotOf(blockCells("prism", 1))));
    await expect(read(bytes.subarray(0, -40))).rejects.toThrow(/test.vtu: it is cut short/);
    const damage = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (position, value) => {
      const result = await read(new Uint8Array(bytes).with(position, value)).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
      else expect(result.mesh.cellNodes.every((node) => node >= 0 && node < 8)).toBe(true);
    });
    await fc.assert(damage, { seed: 1, numRuns: 500 });
  });
});

test("a series keeps any file name and time", () => {
  expect(pvdText([{ time: 0.5, file: '"/><a&' }])).toContain('file="&#34;/&#62;&#60;a&#38;"/>');
  const entry = fc.record({ time: fc.double({ min: 0, max: 1e30, noNaN: true }), file: fc.string() });
  fc.assert(
    fc.property(fc.array(entry), (entries) => {
      expect(parsePvd(pvdText(entries))).toEqual(entries);
    }),
    { seed: 2 },
  );
});

test("text in a CSV row stays one cell on one line, and is no formula", () => {
  expect(csvRow(["=1+1", -1.5, 'a "b", c'])).toBe(`"'=1+1",-1.5,"a ""b"", c"\n`);
  const text = fc.string({ unit: fc.constantFrom(...'a=+-@ ,;"\n\r\t') });
  fc.assert(
    fc.property(text, (label) => {
      const [[cell, number], ...rest] = csvParseRows(csvRow([label, 0.1]));
      expect([cell.replace(/^'/, ""), number, rest]).toEqual([label.replace(/[\r\n]+/g, " "), "0.1", []]);
      expect(cell).not.toMatch(/^\s*[=+\-@]/);
    }),
    { seed: 3 },
  );
});

describe("tables", () => {
  test.each([
    "x,rho\n0,1.5\n0.5,-0.002\n",
    '"X", "Rho"\n0, 1.5\n\n0.5, -2e-3\n,\n',
    "sep=;\nx [m];rho [kg/m3];\n0;1,5;\n0,5;-0,002;\n",
    'x,rho\n0,"1,5"\n"0,5","-0,002"',
    "Exact solution\nx\trho\nm\n0\t1.5\n.5\t−0.002\n",
    "# made at t = 2\n#  x (m)  rho\n  0.0D+00  1.5D+00\n# half way\n  5.0D-01 -2.0D-03\n",
    "x rho\n0,0 1,5\n0,5 -0,002\n",
    ",rho,x\n0,1.5,0\n1,-0.002,0.5\n",
  ])("%j reads like a clean one", (text) => {
    const table = parseTable(text, "exact.csv");
    expect(["x", "rho"].map((name) => columnValues(table, findColumn(table, [name])))).toEqual([
      [0, 0.5],
      [1.5, -0.002],
    ]);
  });

  test.each(["0,1\n1,oops\n2,3", "x,y\n0,oops\n1,2\n2,3"])(
    "a word among numbers is named with its line",
    (text) => {
      expect(() => columnValues(parseTable(text, "a.csv"), 1)).toThrow('a.csv, line 2: "oops"');
    },
  );

  test("a first row with a value missing is not the header", () => {
    const table = parseTable("step,residual\n0,\n1,0.5\n", "history.csv");
    expect(columnValues(table, findColumn(table, ["residual"]))).toEqual([Number.NaN, 0.5]);
  });
});
