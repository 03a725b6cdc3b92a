import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { parseDocument } from "../../../src/case/parse/document.ts";
import { Faults } from "../../../src/case/parse/faults.ts";
import { readCase } from "../../../src/case/parse/read-case.ts";
import { InputError } from "../../../src/common/errors.ts";
import { loadCase } from "../../../src/node/case/case-file.ts";

const folder = mkdtempSync(join(tmpdir(), "teno-case-"));
afterAll(() => rmSync(folder, { recursive: true }));
const dmrText = readFileSync(new URL("../../../cases/dmr.toml", import.meta.url), "utf8");
const dmr = (...set) => loadCase("dmr", { set });

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe("reading a case", () => {
  test("fills in the defaults", async () => {
    expect(await loadCase({ time: { steady: true }, output: { forces: "wing" } })).toMatchObject({
      equations: { type: "euler", parameters: { gamma: 1.4 } },
      scheme: {
        type: "teno",
        order: 5,
        variables: "characteristic",
        flux: "hll-hllc",
        cutoff: 1e-6,
        "central-weight": 1e4,
      },
      time: { steady: true, tolerance: 1e-5, steps: 20000 },
      output: { checkpoint: 300, probes: [], forces: ["wing"], surface: ["wing"] },
    });
  });

  test("names it after its file, and finds the mesh beside it", async () => {
    mkdirSync(join(folder, "é b"));
    const path = saved("é b/my wing.v2.toml", '[mesh]\nfile = "a.msh"\n[time]\nend = 1');
    expect(await loadCase(path)).toMatchObject({
      name: "my wing.v2",
      mesh: { file: join(folder, "é b", "a.msh") },
    });
    expect((await loadCase(path, { set: ["mesh.file=b.msh"] })).mesh.file).toBe(resolve("b.msh"));
  });

  test.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${dmrText.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${dmrText}`, "utf16le")],
    ["no-break spaces", dmrText.replaceAll(" = ", "\u00a0=\u00a0")],
    ["a code page", Buffer.from(`# 60°\n${dmrText}`, "latin1")],
    ["other letter cases", `${dmrText.replace('"wall"', '"Wall"')}\n[scheme]\ntype = "TENO"`],
  ])("is the same with %s", async (_, content) => {
    expect({ ...(await loadCase(saved("dmr.toml", content))), source: "dmr" }).toEqual({
      ...(await dmr()),
      written: expect.anything(),
    });
  });

  test.each([
    ["[time]\n\nend = 1/5", /bad\.toml: line 3: .*go in quotes/],
    ["[time]\nend = 0,2", /line 2: .*Decimals take a point/],
    ["[time]\nend = 1\nend = 2", /line 3: .*each key and table once/],
    ["[boundary]\n[boundary]", /line 2: .*double brackets/],
    ["[time]\nend = 2.0D-1", /line 2: .*exponent with e/],
    ["# nothing", /is empty/],
    ["__proto__ = 1", /__proto__: unknown key/],
  ])("explains %j", (content, message) =>
    expect(loadCase(saved("bad.toml", content))).rejects.toThrow(message),
  );

  test("a line in a code page leaves the UTF-8 of other lines alone", async () => {
    const mixed = Buffer.concat([
      Buffer.from("# 60°\n", "latin1"),
      Buffer.from('description = "é"\ntime.end = 1'),
    ]);
    expect((await loadCase(saved("mixed.toml", mixed))).description).toBe("é");
  });

  test("suggests a shipped case", () => expect(loadCase("drm")).rejects.toThrow(/Did you mean "dmr"/));

  test("mutated files give a case or an InputError", () => {
    const pieces = [
      "",
      "[",
      "]",
      '"',
      "=",
      ".",
      "\n",
      "nan",
      "1979-05-27",
      "{a=1}",
      "[[1]]",
      "true",
      "1e999",
      "9".repeat(20),
      "#",
    ];
    const tokens = dmrText.replace(/#.*/g, "").split(/("[^"]*"|\s+)/);
    const edits = fc.array(fc.tuple(fc.nat(tokens.length - 1), fc.constantFrom(...pieces)), { maxLength: 3 });
    const outcomes = new Set();
    fc.assert(
      fc.property(edits, (changes) => {
        const text = changes.reduce((now, [at, piece]) => now.with(at, piece), tokens).join("");
        const faults = new Faults("fuzz");
        try {
          readCase(parseDocument(text, "fuzz"), faults);
          outcomes.add(faults.messages.length > 0 ? "faulty" : "sound");
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          outcomes.add("not TOML");
        }
      }),
      { seed: 3, numRuns: 100 },
    );
    expect(outcomes.size).toBe(3);
  });
});

describe("--set", () => {
  test.each([
    ["mesh.h=1/80", { mesh: { h: 1 / 80 } }],
    ["scheme.type=CWENO", { scheme: { type: "cweno" } }],
    ['scheme.flux = "hllc"', { scheme: { flux: "hllc" } }],
    ["scheme.central-weight=100000000000000000", { scheme: { "central-weight": 1e17 } }],
    ["initial.p=x >= 1 ? 2 : 3", { initial: { p: "x >= 1 ? 2 : 3" } }],
    ["boundary.1.type=wall", { boundary: [{}, { on: ["xmax"], type: "wall" }, {}] }],
    ["boundary[0].on=7", { boundary: [{ on: ["7"] }, {}, {}] }],
    ["boundary.3.type=wall", { boundary: [{}, {}, {}, { type: "wall" }] }],
    ["boundary.0=", { boundary: [{ type: "outflow" }, { type: "state" }] }],
    ["mesh.periodic=[X,[left,right]]", { mesh: { periodic: ["x", ["left", "right"]] } }],
    [
      "mesh.box=[[0,max(1,pi)],[0,1]]",
      {
        mesh: {
          box: [
            [0, Math.PI],
            [0, 1],
          ],
        },
      },
    ],
    ["time.steady=true", { time: { steady: true } }],
  ])("%s", async (assignment, expected) => expect(await dmr(assignment)).toMatchObject(expected));

  test("a mesh file takes the place of a generated mesh, and stays periodic", async () => {
    const { mesh } = await loadCase("khi", { set: ["mesh.file=x.msh"] });
    expect(mesh).toEqual({ file: resolve("x.msh"), periodic: ["x", "y"] });
  });

  test("leaves the caller's object as it is", async () => {
    const input = Object.freeze({
      define: Object.freeze({ span: 2 }),
      time: Object.freeze({ end: "span/4" }),
    });
    expect((await loadCase(input, { set: ["define.span=3"] })).time.end).toBe(0.75);
  });

  test("names that objects inherit are ordinary names", async () => {
    await expect(dmr("__proto__.polluted=1")).rejects.toThrow(/__proto__: unknown key/);
    await expect(dmr("scheme.constructor.prototype.polluted=1")).rejects.toThrow(
      /scheme.constructor: unknown key/,
    );
    expect((await dmr("define.__proto__=3", "time.end=__proto__")).time.end).toBe(3);
    expect({}.polluted).toBeUndefined();
  });
});

test.each([
  ["scheme.oder=4", /^dmr: scheme\.oder: unknown key\. Did you mean "order"\?/],
  ["boundaries.type=wall", /Did you mean "boundary"/],
  ["scheme.flux=hlc", /scheme\.flux: unknown value "hlc".*hll, hllc, rusanov/],
  ["boundary.0.type=inflow", /Did you mean "state"/],
  ["boundary.0.type=Symmetry", /Did you mean "wall"/],
  ["mesh.generate=tris", /Did you mean "triangles"/],
  ["initial.density=1", /Did you mean "rho"/],
  ["scheme.order=8", /scheme\.order: must be a whole number from 3 to 7/],
  ["scheme.order", /is not key=value/],
  ["boundary.type=wall", /boundary is a list of 3/],
  ["mesh.h=0", /mesh\.h: must be greater than 0/],
  ["mesh.h=nan", /mesh\.h: .*not a finite number/],
  ["mesh.h=x", /mesh\.h: must be a constant/],
  ["mesh.h=", /mesh\.h: is missing/],
  ["mesh.box=[[1,0],[0,1]]", /mesh\.box\.0: the first number must be less/],
  ["mesh.ball.centre=[0,0]", /Did you mean "center"/],
  ["mesh.periodic=[left,right]", /pair of boundary names/],
  ["equations.gamma=1", /equations\.gamma: must be greater than 1/],
  ["time.end=", /time\.end: is missing/],
  ["time.steps=5", /use --steps/],
  ["define.x=1", /define\.x: this name is built in/],
  ["initial.rho=behnd", /initial\.rho: unknown name "behnd"\. Did you mean "behind"/],
  ["initial.q=1", /initial\.q: unknown key/],
  ["boundary.0.p=1", /boundary\.0\.p: type "wall" takes no p/],
  ["boundary.1.type=pressure-outlet", /boundary\.1\.p: is missing/],
  ["boundary.2.u=1", /boundary\.2\.rho: is missing/],
  ["output.every=1e-9", /output\.every: .*limit/],
  ["output.probes=[1,2]", /output\.probes\.0: must be a list/],
])("refuses %s", async (assignment, message) => {
  const error = await dmr(assignment).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
