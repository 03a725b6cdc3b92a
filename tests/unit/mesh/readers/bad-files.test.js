import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../src/common/errors.ts";
import { readMesh } from "../../../../src/mesh/readers/index.ts";
import { meshReport } from "../../../../src/mesh/report.ts";
import { latticeParts } from "../lattice.js";
import { gmsh2, meshFrom, sourceOf, TEXT_WRITERS, WRITERS } from "./writers.js";

const GMSH = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 2 -1 0
$EndNodes
$Elements
2
1 2 0 1 2 3
2 2 0 1 3 4
$EndElements
`;
const SU2 = `NDIME= 2
NELEM= 2
5 0 1 2
5 0 2 3
NPOIN= 4
0 0
1 0
1 1
0 1
NMARK= 1
MARKER_TAG= wall
MARKER_ELEMS= 1
3 0 1
`;
const FLUENT = `(2 2)
(12 (0 1 1 0))
(10 (1 1 3 1 2)(
0 0
1 0
0 1))
(13 (2 1 3 3 2)(
1 2 1 0
2 3 1 0
3 1 1 0))
`;
const GMSH4 = TEXT_WRITERS.gmsh4(latticeParts("quad", [1, 1])).toString();

function failure(content) {
  try {
    meshFrom(content);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^wing\.msh[,:]/);
    return error.message;
  }
  return "no error";
}

// biome-ignore format: a table
test.each([
  ["1 3 4", "1 3 9", /line 15: node 9 is missing/, GMSH],
  ["1 3 4", "1 3", /line 15: expected a node number, but found the line's end/, GMSH],
  ["1 3 4", "1 3 4 5", /line 15: expected the line's end/, GMSH],
  ["4 0 1 0", "4 2 2 0", /line 15: this tri has zero size/, GMSH],
  ["1 3 4", "1 3 3", /line 15: this tri has zero size/, GMSH],
  ["1 3 4", "1 3 5", /line 15: the mesh is tangled.*line 14/, GMSH],
  ["2\n1 2 0", "3\n3 2 0 1 3 5\n1 2 0", /line 16: .*shared by three cells.*line 14 and line 15/, GMSH],
  ["4 0 1 0", "4 nan 1 0", /line 9: expected a coordinate \(a finite number\), but found "nan"/, GMSH],
  ["4 0 1 0", "4 1e999 1 0", /line 9: .*finite/, GMSH],
  ["4 0 1 0", "4 0,5 1 0", /line 9: .*decimals with a point/, GMSH],
  ["4 0 1 0", "3 0 1 0", /line 9: node 3 is listed twice/, GMSH],
  ["4 0 1 0", "4 0 1 1", /surface mesh in 3D, with no volume cells/, GMSH],
  [/^(\d \S+) \S+ 0$/gm, "$1 0 0", /on one line.*x–z or y–z plane/, GMSH],
  ["5\n1", "99999999999\n1", /line 5: the header counts 99999999999 nodes/, GMSH],
  ["5\n1", "4\n1", /line 10: expected \$EndNodes/, GMSH],
  ["2\n1 2 0", "-2\n1 2 0", /line 13: the count of elements is -2/, GMSH],
  ["2 2 0", "2 34 0", /line 15: element type 34/, GMSH],
  [/2 0 1 (. ).\n/g, "1 0 1 $1\n", /no 2D or 3D cells.*Physical Surface/, GMSH],
  ["2.2 0", "4 0", /line 2: Gmsh's format 4.0 is not supported/, GMSH],
  ["2.2 0", "2.2 1", /no binary data follows/, GMSH],
  ["$Nodes\n2 4", "$Nodes\n2 5", /line 12: the header counts 5 nodes, but its blocks hold 4/, GMSH4],
  ["5 0 2 3", "5 0 2 4", /line 4: node 4 is missing/, SU2],
  ["3 0 1", "3 0 -1", /line 13: node -1 is missing/, SU2],
  ["NELEM= 2", "NELEM= 1", /line 4: .*more rows than NELEM=/, SU2],
  ["NELEM= 2", "NELEM= 3", /line 5: expected an element type, but found "NPOIN="/, SU2],
  ["NPOIN= 4", "NPOIN= 4000000000", /line 5: the header counts/, SU2],
  ["NMARK= 1", "NMARK= 0", /line 11: there are more markers/, SU2],
  [/NMARK.*/s, "", /no physical group.*add the line NMARK= 0/, SU2],
  ["NDIME= 2", "NDIME= 3", /line 3: element type 5 is no cell of a 3D mesh/, SU2],
  ["NDIME", "NZONE= 2\nNDIME", /line 1: .*several zones/, SU2],
  ["wall", "SEND_RECEIVE", /line 11: .*halo cells/, SU2],
  ["5 0 1 2", "205 0 1 2", /line 3: .*high-order/, SU2],
  ["2 3 1 0", "2 4 1 0", /line 9: node 4 is missing/, FLUENT],
  ["2 3 1 0", "2 3 7fffffff 0", /line 9: this face names cell 7fffffff/, FLUENT],
  ["2 3 1 0", "2 1 1 0", /line 8: the 3 faces of cell 1 .* do not close/, FLUENT],
  ["1 0\n0 1))", "1 1\n2 2))", /line 8: this tri has zero size/, FLUENT],
  ["(0 1 1 0)", "(0 1 2 0)", /line 2: .*counts 2 cells/, FLUENT],
  ["(0 1 1 0)", "(0 1 ffffffff 0)", /line 2: .*limit of 50,000,000/, FLUENT],
  ["(1 1 3 1 2)", "(1 1 ffffff 1 2)", /line 3: the header counts/, FLUENT],
  ["(10 ", "(3010 ", /byte \d+: expected "\)"/, FLUENT],
  ["(13 ", "(58 (1 1 1 2)(4 2 3 4 5))(13 ", /line 7: .*hanging nodes/, FLUENT],
])("%j changed to %j is refused: %s", (before, after, message, text) => {
  expect(failure(text)).toBe("no error");
  expect(failure(text.replace(before, after))).toMatch(message);
});

test.each([
  ["", /is empty/],
  ["\uFEFF \r\n", /is empty/],
  ["solid wing\n", /not a Gmsh, SU2, Fluent, CGNS or OpenFOAM mesh/],
  ["Point(1) = {0, 0, 0};\n", /Gmsh geometry/],
  [gzipSync(GMSH), /compressed/],
])("a file that is no mesh is explained (%#)", (content, message) => {
  expect(failure(content)).toMatch(message);
});

test("a binary file's faults name the byte or the element", () => {
  const parts = latticeParts("tri", [1, 1]);
  const moved = (point) => gmsh2({ ...parts, points: parts.points.with(3, point) }, { binary: true });
  expect(failure(moved([Number.NaN, 1]))).toMatch(/byte \d+: node \d+ is at \(NaN/);
  expect(failure(moved([2, 2]))).toMatch(/element 6: this tri has zero size/);
});

test("too many cells are refused at the header", () => {
  const source = { ...sourceOf(SU2.replace("NELEM= 2", "NELEM= 50000001")), size: 2 ** 40 };
  expect(() => readMesh(source, "large.su2")).toThrow(/line 2: 50,000,001 cells are more than the limit/);
});

const TOKENS = [
  "0",
  "-1",
  "9",
  "ffffffff",
  "4294967297",
  "1e308",
  "1e-320",
  "nan",
  "(",
  ")",
  '"',
  "\n",
  "$",
  "=",
  "",
];
const mutation = fc.tuple(fc.nat(4), fc.nat(), fc.nat());

function mutate(text, [kind, where, choice]) {
  const at = where % (text.length + 1);
  const [head, tail] = [text.slice(0, at), text.slice(at)];
  return [
    () => head + String.fromCharCode(choice % 256) + tail.slice(1),
    () => head + tail.replace(/[\w.]+/, TOKENS[choice % TOKENS.length].replace("$", "$$$$")),
    () => head + tail.replace(/\d/, String(choice % 10)),
    () => head + tail.slice(choice % 40),
    () => head + tail.slice(0, choice % 40) + tail,
  ][kind]();
}

describe.each(Object.entries(WRITERS))("%s", (name, write) => {
  test("cut short anywhere is refused", () => {
    const bytes = write(latticeParts("tri", [1, 1]));
    // Format 4.1 is whole without the names at its end.
    const whole = name.startsWith("gmsh4") ? bytes.indexOf("\n$PhysicalNames") : bytes.length - 1;
    for (let length = 0; length < whole; length += 3)
      expect(failure(bytes.subarray(0, length))).not.toBe("no error");
  });

  test("mutated gives a sound mesh or an InputError", () => {
    const texts = ["quad", "prism", "pyramid"].map((shape) =>
      write(latticeParts(shape, [2, 1, 1])).toString("latin1"),
    );
    const mutations = fc.array(mutation, { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(fc.constantFrom(...texts), mutations, (text, changes) => {
        try {
          const { measure, quality } = meshReport(
            meshFrom(Buffer.from(changes.reduce(mutate, text), "latin1")),
          );
          return Number.isFinite(measure) && quality.diameter.min > 0;
        } catch (error) {
          if (error instanceof InputError) return true;
          throw error;
        }
      }),
      { seed: 6, numRuns: 300, unbiased: true },
    );
  });
});
