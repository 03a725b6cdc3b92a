import { dot, minus, unit } from "../../common/algebra.ts";
import { compileExpression, rewritten } from "../../expression/evaluate.ts";
import { byItem, type Expression } from "../../expression/expression.ts";
import { constant } from "../../expression/parse.ts";
import { sideAreaVector, sideCentre, sideNodes } from "../../mesh/geometry/geometry.ts";
import type { BoundaryPatch } from "../../scheme/problem.ts";
import type { Setting } from "../prepare/setting.ts";

/** Neighbouring faces lie on one side of the domain if their normals have this cosine or more. */
const SAME_SIDE = 0.85;
/** Between neighbouring cells: of the pressure, beyond what gravity explains, or of the speed of sound. */
const WAVE_JUMP = 0.1;

/** The initial state in the cell of a side: its primitive variables, with the pressure carried to the face against gravity. */
function stateBeside(
  { mesh, equations }: Setting,
  averages: Float64Array,
): (side: number, to?: number) => number[] {
  const { dimension, variableCount } = equations;
  const gravity = equations.gravity?.map((part) => compileExpression(part)) ?? [];
  return (side, to = side) => {
    const cell = mesh.sideCells[side];
    const state = [...equations.library.f64("primitives")(averages.subarray(cell * variableCount))];
    const [x, y, z = 0] = sideCentre(mesh, to);
    const work = gravity.reduce(
      (sum, g, axis) => sum + g(x, y, z, 0) * ([x, y, z][axis] - mesh.cellCentroids[cell * dimension + axis]),
      0,
    );
    const factor = Math.exp((state[0] * work) / state[dimension + 1]);
    return state.with(0, factor * state[0]).with(dimension + 1, factor * state[dimension + 1]);
  };
}

/**
 * The sides of each flat or smooth stretch that a shock or a rarefaction crosses at the start. That wave runs on beyond
 * the mesh too, so there the initial state does not last.
 */
function sweptSides(setting: Setting, sides: Int32Array, averages: Float64Array): Set<number> {
  const { mesh, equations } = setting;
  const { dimension } = mesh;
  const stateOf = stateBeside(setting, averages);
  const normalOf = (side: number): number[] => unit(sideAreaVector(mesh, side));
  const byNode = new Map<number, number[]>();
  for (const side of sides)
    for (const node of sideNodes(mesh, side)) if (!byNode.get(node)?.push(side)) byNode.set(node, [side]);
  const neighboursOf = (side: number): number[] =>
    sideNodes(mesh, side)
      .flatMap((node) => byNode.get(node) ?? [])
      .filter((other) => other !== side && dot(normalOf(side), normalOf(other)) > SAME_SIDE);
  const isWave = (side: number, other: number): boolean => {
    const [a, b] = [stateOf(side), stateOf(other, side)];
    const along = unit(minus(sideCentre(mesh, other), sideCentre(mesh, side)));
    const pressure = Math.min(a[dimension + 1], b[dimension + 1]);
    const jump = minus(a, b).slice(1, dimension + 1);
    // A shear layer has no jump across itself.
    const slip =
      Math.abs(dot(along, jump)) > 0.95 * Math.hypot(...jump)
        ? Math.hypot(...jump) / Math.sqrt(pressure / a[0])
        : 0;
    return Math.max(Math.abs(a[dimension + 1] - b[dimension + 1]) / pressure, slip) > WAVE_JUMP;
  };
  // Gas that nothing holds would fall through the boundary.
  const isPulled = (side: number): boolean => {
    const [x, y, z = 0] = sideCentre(mesh, side);
    const g = equations.gravity?.map((part) => compileExpression(part)(x, y, z, 0)) ?? [];
    return Math.abs(dot(g, normalOf(side))) > 1e-6 * Math.hypot(...g);
  };
  const swept = new Set(
    sides.filter((side) => neighboursOf(side).some((other) => isWave(side, other)) && !isPulled(side)),
  );
  for (const side of swept) for (const other of neighboursOf(side)) swept.add(other);
  return swept;
}

/** An `outflow` is a far field on the initial state, wherever that state lasts. `given` are its expressions, if it has any. */
export function outflowPatches(
  setting: Setting,
  sides: Int32Array,
  averages: Float64Array,
  given?: Expression[],
): BoundaryPatch[] {
  const swept = sweptSides(setting, sides, averages);
  const held = sides.filter((side) => !swept.has(side));
  const states = given ? [] : Array.from(held, (side) => stateBeside(setting, averages)(side));
  const values = given
    ? rewritten(given, (node, copy) => (node.kind === "variable" && node.name === "t" ? constant(0) : copy))
    : setting.equations.quantities.map((_, i) =>
        byItem(
          held,
          states.map((state) => state[i]),
        ),
      );
  const patches: BoundaryPatch[] = [
    { type: "outflow", sides: held, values },
    { type: "zero-gradient", sides: Int32Array.from(swept).sort(), values: [] },
  ];
  return patches.filter((patch) => patch.sides.length > 0);
}
