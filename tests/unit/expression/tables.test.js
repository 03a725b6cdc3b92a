import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/common/errors.ts";
import { Simulation as CoreSimulation } from "../../../src/core.ts";
import { compileExpression } from "../../../src/expression/evaluate.ts";
import { parseExpression } from "../../../src/expression/parse.ts";
import { curveOf, readRows } from "../../../src/expression/read-curve.ts";
import { Simulation } from "../../../src/index.ts";
import { loadCase } from "../../../src/node/case/case-file.ts";
import { scratch, tube } from "../../support/runs.js";

const read = (content, column) => curveOf(readRows(Buffer.from(content), "in.csv"), column);
const rowsOf = ({ xs, ys }) => Array.from(xs, (x, row) => [x, ys[row]]);
const valueAt = (text, content, x) => {
  const definitions = Object.assign(new Map(), { curves: (_, column) => read(content, column) });
  return compileExpression(parseExpression(text, definitions))(x, 0, 0, 0);
};

const FORMS = {
  plain: "0,1250\n0.5,-2.25\n",
  "a mark, a header and CRLF": "\ufeffZeit (s),ρ (kg/m³)\r\n0,1250\r\n0.5,-2.25",
  "UTF-16 with tabs": Buffer.from("\ufefft\tp\r\n0\t1250\r\n0.5\t-2.25\r\n", "utf16le"),
  "a code page": Buffer.from("t,kg/m³\r0,1250\r0.5,-2.25\r", "latin1"),
  "semicolons and decimal commas": "sep=;\nt;p\n0;1.250\n0,5;−2,25\n;\n",
  "quoted thousands": '"t","p"\n"0","1,250"\n"0.5","-2.25"\n',
  "spaced thousands": "t;p\n0;1\u202f250\n0,5;-2,25\n",
  "a title and comments": "Rig 3\n\nt,p\n0,1250\n# pause\n0.5,-2.25\n",
  "Fortran's spaces": "# run 3\n  0.0D0  1.25D+3\n  5.0D-1 -2.25D0\n",
  "empty columns": ",t,,p,\n,0,,1250,\n,0.5,,-2.25,\n",
  "a gap in one column": "t,p,u\n0,1250,1\n0.2,,2\n0.5,-2.25,3\n",
  "pandas' row numbers": ",t,p\n0,0.0,1250.0\n1,0.5,-2.25\n",
  "R's write.csv2": '"";"t";"p"\n"1";0;1250\n"2";0,5;-2,25\n',
  "R's write.table": '"t" "p"\n"1" 0 1250\n"2" 0.5 -2.25\n',
  "falling rows": "0.5,-2.25\n0,1250\n",
};

describe("a table file", () => {
  test.each(Object.entries(FORMS))("is read with %s", (_, content) =>
    expect(rowsOf(read(content))).toEqual([
      [0, 1250],
      [0.5, -2.25],
    ]),
  );

  test.each([
    ["", /no rows of numbers/],
    ["PK\x03\x04", /Save the sheet as CSV/],
    ["0;101,325\n1;99,000", /line 1: "101,325" may mean 101.325 or 101325/],
    ["0;101.325\n1;99.000", /line 1: "101.325" may mean/],
    ["0;1,5\n1;2.5", /line 2: "2.5" has the decimal mark "."/],
    ["t,p\n0,1\n0,5,1,2", /line 3: it has 4 values, and the header 2/],
    ["0,1\n0,5,1,2", /line 2: it has 4 values/],
    ["t,p\n0,1\n1,#N/A", /line 3: "#N\/A" is not a finite number/],
    ["t,p\n0,1\n#DIV/0!,2", /line 3: "#DIV\/0!" is not/],
    ["t,p\n0,1\n1,1e999", /line 3: "1e999" is not/],
    ["t,p\n0,1\n1,", /line 3: a value is missing/],
    ["O,1\n1,2", /"O,1" is neither a header nor a row/],
    [",t,p\n3,0,1\n7,0.5,2", /first column has no name/],
    ["x u p\n0 1 2\n1   3\n2 4 5", /line 3: it has 2 values, and the header 3/],
    ["0,1\n2,2\n1,3\n3,4", /line 3: the first column goes from 2 to 1/],
    ["0,1\n0,2\n0,3", /line 3: .* more than twice/],
    ["\n".repeat(500_001), /over 500,000 lines/],
    ["1,".repeat(2501), /line 1: it has over 5,000 characters/],
  ])("is refused, with the cause: %#", (content, message) => expect(() => read(content)).toThrow(message));

  test("gives a column by its name, unless two fit", () => {
    const content = "y,t (s),T (K),u [m/s],u (ft/s),Total p\n0,1,2,3,4,5";
    expect(["t", "T", "u [m/s]", "total_p"].map((name) => read(content, name).ys[0])).toEqual([1, 2, 3, 5]);
    expect(() => read(content, "u")).toThrow(/could be "u \[m\/s\]" or "u \(ft\/s\)"/);
    expect(() => read(content, "Totl p")).toThrow(/Did you mean "Total p"/);
  });

  test("never takes one column for another", () => {
    expect(rowsOf(read("time,u,p\ns,m/s,Pa\n–1,–5,–7\n0,2,3", "p"))).toEqual([
      [-1, -7],
      [0, 3],
    ]);
    expect(() => read("x wall speed p\n0 1 2\n1 3 4", "speed")).toThrow(/one name, without spaces/);
    expect(() => read("t (s),heat (K)\n0,1\n1,2", "T")).toThrow(/no column "T"/);
  });

  test("that is damaged is read as sorted, finite rows, or refused as bad input", () => {
    const pieces = [...',;\t |"\n\r.-+e0919#(\0', "\xff\xfe", "1e308", "\xe2\x88\x92"];
    const edit = fc.tuple(fc.nat(60), fc.nat(4), fc.array(fc.constantFrom(...pieces), { maxLength: 3 }));
    const outcomes = new Set();
    const files = fc.constantFrom(
      ...Object.values(FORMS).map((form) => Buffer.from(form).toString("latin1")),
    );
    fc.assert(
      fc.property(
        files,
        fc.array(edit, { maxLength: 5 }),
        fc.option(fc.constant("p")),
        (file, edits, name) => {
          const text = edits.reduce(
            (now, [at, cut, added]) => now.slice(0, at) + added.join("") + now.slice(at + cut),
            file,
          );
          try {
            const { xs, ys } = read(Buffer.from(text, "latin1"), name ?? undefined);
            outcomes.add("read");
            return (
              xs.length > 0 && [...xs, ...ys].every(Number.isFinite) && xs.every((x, i) => !(x < xs[i - 1]))
            );
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
            outcomes.add("refused");
            return true;
          }
        },
      ),
      { seed: 3, numRuns: Number(process.env.TENO_MUTANTS ?? 1000) },
    );
    expect(outcomes).toEqual(new Set(["read", "refused"]));
  });
});

describe("table()", () => {
  const newFolder = scratch();

  test("is linear between rows, jumps at a repeat, and holds past the ends", () => {
    const values = [-1, 0, 0.25, 1, 2, 9].map((x) => valueAt('table("a", x)', "0,1\n1,3\n1,10\n3,0", x));
    expect(values).toEqual([1, 1, 1.5, 10, 5, 0]);
    expect(valueAt("2*table('a', 0.5, 'b')", "x,a,b\n0,1,2\n1,3,8", 0)).toBe(10);
  });

  test.each(["table(a, x)", 'table("a")', 'table("a", x, 2)', 'table("a", x, "b", 1)'])(
    "refuses %s",
    (text) => expect(() => valueAt(text, "0,1", 0)).toThrow(/with the names in quotes/),
  );

  test("finds its file beside the case, by the very name given, and minds its size", async () => {
    const folder = newFolder();
    const [path, name] = [join(folder, "case.toml"), "new – end?.csv"];
    mkdirSync(folder);
    writeFileSync(path, `[time]\nend = 'table("${name}", 1)'`);
    await expect(loadCase(path)).rejects.toThrow(/time.end: Cannot read .*no such file/);
    writeFileSync(join(folder, name), "0,2\n2,4");
    expect((await loadCase(path)).time.end).toBe(3);
    truncateSync(join(folder, name), 33e6);
    await expect(loadCase(path)).rejects.toThrow(/over 32 MB, the limit for a table/);
  });

  test.each(["gpu", "cpu"])("feeds an inlet from a long table, on the %s back end", async (backend) => {
    // The mass that enters is the integral of the table: a ripple about 1.5, and then 2 from its end on.
    const row = (i) => `${i / 10_000},${i < 3000 ? 1.5 - 0.5 * Math.cos((3 * Math.PI * i) / 3000) : 2}`;
    const files = { "q.csv": Array.from({ length: 3001 }, (_, i) => row(i)).join("\n"), "one.csv": "7,1" };
    const input = {
      equations: { type: "advection", velocity: [1, 0] },
      scheme: { order: 3 },
      time: { end: 0.4, cfl: 0.4 },
      initial: { q: 0 },
      boundary: [{ on: "left", type: "state", q: 'table("one.csv", t)*table("q.csv", t)' }, { type: "wall" }],
    };
    await expect(CoreSimulation.create(input)).rejects.toThrow(/Give it in the option files/);
    const simulation = await Simulation.create(input, { backend, files, mesh: tube(40) });
    await simulation.advance();
    const { q } = await simulation.fields();
    await simulation.dispose();
    expect(q.reduce((sum, value) => sum + value / 40, 0)).toBeCloseTo(0.3 * 1.5 + 0.1 * 2, 5);
  });
});
