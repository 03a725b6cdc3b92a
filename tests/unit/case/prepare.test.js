import { describe, expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { fromFields, toFields } from "../../../src/case/prepare/units.ts";
import { generateMesh } from "../../../src/mesh/generators/index.ts";
import { sideCentre } from "../../../src/mesh/geometry/geometry.ts";
import { checkCase } from "../../../src/node/case/case-check.ts";
import { loadCase, prepareCase } from "../../../src/node/case/case-file.ts";

// biome-ignore format: a case on few lines
const SQUARES = {
  mesh: { generate: "quads", box: [[0, 2], [0, 1]], h: 0.25 },
  time: { end: 1 },
  initial: { rho: 1, p: 1 },
  boundary: [{ type: "wall" }],
};
const prepare = async (set, own, input = SQUARES) => prepareCase(await loadCase(input, { set }), own);
const fieldsOf = ({ problem, initialState }) => toFields(problem, initialState);

describe("the initial state", () => {
  test.each(["triangles", "mixed", "prisms", "tets"])(
    "holds averages of the conserved variables on %s",
    async (kind) => {
      const box = ["prisms", "tets"].includes(kind) ? ["mesh.box=[[0,2],[0,1],[0,1]]"] : [];
      const { problem, initialState } = await prepare([
        `mesh.generate=${kind}`,
        ...box,
        "initial.rho=1+x",
        "initial.u=x*y",
        "initial.p=2+y^5",
      ]);
      const { mesh, scales } = problem;
      const stride = mesh.dimension + 2;
      const total = (variable) =>
        mesh.cellVolumes.reduce(
          (sum, volume, cell) => sum + volume * initialState[cell * stride + variable],
          0,
        );
      expect(total(0) * scales.density).toBeCloseTo(4, 12);
      expect(total(1) * scales.density * scales.velocity).toBeCloseTo((2 + 8 / 3) / 2, 12);
      expect(total(stride - 1) * scales.density * scales.velocity ** 2).toBeCloseTo(
        (4 + 1 / 3) / 0.4 + (8 / 3 + 4) / 6,
        12,
      );
    },
  );

  test("is uniform to the bit on each side of a jump", async () => {
    const { problem, initialState } = await prepare(["mesh.h=0.1"], {}, "lax");
    const states = new Set();
    for (let cell = 0; cell < problem.mesh.cellCount; cell++) {
      if (Math.abs(problem.mesh.cellCentroids[2 * cell] - 0.5) > 0.1)
        states.add(initialState.subarray(4 * cell, 4 * cell + 4).join());
    }
    expect(states.size).toBe(2);
  });

  test("is the same from expressions, a function or fields, on the caller's mesh", async () => {
    const written = await prepare(["initial.rho=2+sin(x)", "initial.v=y", "initial.p=1e5"]);
    const bare = { time: SQUARES.time, boundary: SQUARES.boundary };
    const mesh = generateMesh(SQUARES.mesh);
    const computed = await prepare(
      [],
      { mesh, initial: (x, y) => ({ rho: 2 + Math.sin(x), v: y, p: 1e5 }) },
      bare,
    );
    expect(computed.initialState).toEqual(written.initialState);
    const given = fieldsOf(await prepare([], { mesh, initial: fieldsOf(written) }, bare));
    for (const [name, values] of Object.entries(fieldsOf(written))) {
      for (const [at, value] of values.entries())
        expect(Math.abs(given[name][at] - value)).toBeLessThanOrEqual(1e-14 * value);
    }
    await expect(prepare([], { mesh }, bare)).rejects.toThrow(/initial: is missing/);
    await expect(prepare([], {}, bare)).rejects.toThrow(/mesh: is missing/);
    await expect(prepare([], { initial: () => ({ rho: 1 }) })).rejects.toThrow(/initial\.p: is missing/);
    await expect(prepare([], { initial: { density: [1] } })).rejects.toThrow(
      /density must hold 1 × 32 numbers/,
    );
    given.pressure[5] = -1;
    await expect(prepare([], { initial: given })).rejects.toThrow(/pressure is negative \(-1\) in cell 5/);
  });

  test("does not depend on units", async () => {
    const inUnits = (length, density, speed) =>
      prepare([
        `mesh.box=[[0,${2 * length}],[0,${length}]]`,
        `mesh.h=${length / 4}`,
        `initial.rho=${density}*(1 + x/${length})`,
        `initial.u=${speed}*y/${length}`,
        `initial.p=${density * speed ** 2}*(x < ${length} ? 1000 : 0.01)`,
      ]);
    const [plain, thin] = await Promise.all([inUnits(1, 1, 1), inUnits(1000, 1e-18, 3e5)]);
    expect(thin.problem.scales.length).toBe(2000);
    const restored = fromFields(thin.problem, fieldsOf(thin));
    for (const [at, value] of plain.initialState.entries()) {
      expect(thin.initialState[at]).toBeCloseTo(value, 10);
      expect(restored[at]).toBeCloseTo(value, 10);
    }
  });
});

test("scales take in boundary values at later times", async () => {
  const { problem } = await prepare(["boundary.0={type='state', rho='1 + 15*t', p=9}"]);
  expect(problem.scales).toEqual({ length: 2, density: 4, velocity: Math.sqrt(3 / 4) });
  const advection = (...set) => prepare(["mesh.h=0.25", ...set], {}, "advection");
  expect((await advection("initial.q=-7", "equations.velocity=[3*t,4]")).problem.scales).toEqual({
    length: 1,
    density: 7,
    velocity: 5,
  });
  expect((await advection("initial.q=0", "equations.velocity=[0,0]")).problem.scales).toEqual({
    length: 1,
    density: 1,
    velocity: 1,
  });
});

test("each boundary face goes to the first entry that matches", async () => {
  const { problem } = await prepare(["mesh.h=0.125", "mesh.generate=quads", "boundary.0.on=YMin"], {}, "dmr");
  expect(problem.patches.map(({ type, sides, values }) => [type, sides.length, values.length])).toEqual([
    ["wall", 31, 0],
    ["outflow", 8, 4],
    ["state", 41, 4],
  ]);
  for (const side of problem.patches[0].sides)
    expect(sideCentre(problem.mesh, side)[0]).toBeGreaterThan(1 / 6);
});

test("finds probes and the sides of forces", async () => {
  const { problem, probeCells, forceSides, surfaceSides } = await prepare([
    "output.probes=[[1.3,0.6]]",
    "output.forces=YMIN",
    "output.surface=[xmax]",
  ]);
  expect([...problem.mesh.cellCentroids.slice(2 * probeCells[0], 2 * probeCells[0] + 2)]).toEqual(
    [1.375, 0.625].map((x) => expect.closeTo(x, 12)),
  );
  expect([forceSides.get("YMIN").length, surfaceSides.get("xmax").length]).toEqual([8, 4]);
});

test("lowers a CFL number that is too large", async () => {
  const { problem, notices } = await prepare(["time.cfl=50"]);
  expect(problem).toMatchObject({ integrator: "ssprk43", cfl: expect.closeTo(1.1, 0.5) });
  expect(notices).toEqual([expect.stringMatching(/time.cfl = 50/)]);
});

test("error norms are weighted by volume, in the case's units", async () => {
  const prepared = await prepare(["initial.rho=100 + x^3", "exact.rho=100 + x^3 + (x < 0.5 ? 4*t : 0)"]);
  expect(errorNorms(prepared, prepared.initialState, 0).rho.linf).toBeLessThan(1e-13);
  const { l1, l2, linf } = errorNorms(prepared, prepared.initialState, 2).rho;
  expect([l1, l2, linf]).toEqual([2, 4, 8].map((norm) => expect.closeTo(norm, 11)));
});

test.each([
  ["initial.rho=x < 1.9 ? 1 : 0", /initial\.rho: density is zero at \(1\.9\d*, /],
  ["initial.p=1 - x", /initial\.p: pressure is negative/],
  ["initial.u=sqrt(-x)", /initial\.u: velocity is not finite/],
  ["initial.u=1e30", /too many orders of magnitude/],
  ["initial.w=1", /initial\.w: the mesh is 2D/],
  ["boundary.0={type='farfield', rho=1, p='0.9 - t'}", /boundary\.0\.p: pressure is negative .*t = 0\.9/],
  ["boundary.0={type='pressure-outlet', p=0}", /boundary\.0\.p: pressure is zero/],
  ["boundary.0.on=ymn", /Did you mean "ymin"\? Its boundaries: xmin, xmax, ymin, ymax\.$/],
  ["boundary.0.on=[xmin,xmax,ymin]", /no condition: 8 on "ymax"/],
  ["output.probes=[[3,0]]", /output\.probes\.0: \(3, 0\) is outside/],
  ["output.forces=wing", /output\.forces\.0: the mesh has no boundary "wing"[^\n]*$/],
  ["exact.rho=log(-x)", /exact\.rho: density is not finite/],
  ["mesh.h=1e-9", /limit/],
  ["boundary.1={on='xmin', type='outflow'}", /boundary\.1: takes no face/],
  ["boundary.0.where=x < t", /boundary\.0\.where: /],
  ["time.cfl=1e-9", /time\.cfl/],
  ["mesh.file=absent.msh", /mesh\.file: .*absent\.msh/],
])("refuses %s", (assignment, message) => expect(prepare([assignment])).rejects.toThrow(message));

test("a check reports every independent mistake, and none that follows from another", async () => {
  const set = [
    "mesh.h=0.25",
    "scheme.oder=3",
    "initial.u=1+",
    "initial.p=-1",
    "boundary.0.on=floor",
    "boundary.1.type=exit",
    "output.probes=[[9,9]]",
  ];
  const { message } = await checkCase("dmr", { set }).catch((error) => error);
  expect(message.split("\n").map((line) => line.split(": ")[1])).toEqual([
    "scheme.oder",
    "initial.u",
    "boundary.1.type",
    "initial.p",
    "boundary.0.on",
    "output.probes.0",
  ]);
});
