import { rewritten } from "../expression/evaluate.ts";
import { byItem, type Expression } from "../expression/expression.ts";
import { discretise } from "../scheme/discretise.ts";
import type { Problem } from "../scheme/problem.ts";
import { measureFlatness } from "../scheme/time/flatness.ts";
import type { Tile } from "./forest.ts";
import { gatherCells, type Patch } from "./patch.ts";

export type PatchProblem = Problem & { mesh: Patch };

/** Returns what gives the sides of a patch that lie on some sides of the roots, ascending. */
export function sidesOnRoots({ rootSides }: Patch): (given: Iterable<number>) => Int32Array {
  const byRoot = new Map<number, number[]>();
  for (let side = 0; side < rootSides.length; side++)
    if (rootSides[side] >= 0 && !byRoot.get(rootSides[side])?.push(side)) byRoot.set(rootSides[side], [side]);
  return (given) => Int32Array.from([...given].flatMap((side) => byRoot.get(side) ?? [])).sort();
}

/** Values that were given side by side keep to the roots' sides. */
export function byRootSide(values: Expression[], { rootSides }: Patch, sides: Int32Array): Expression[] {
  return rewritten(values, (node, copy) =>
    node.kind === "variable" && node.name === "item"
      ? byItem(
          sides,
          sides.map((side) => rootSides[side]),
        )
      : copy,
  );
}

/** The roots' problem on a patch of their descendants. */
export function problemOnPatch(roots: Problem, mesh: Patch, flatness = new Float32Array()): PatchProblem {
  const sidesOn = sidesOnRoots(mesh);
  const patches = roots.patches.map((patch) => {
    const sides = sidesOn(patch.sides);
    return { ...patch, sides, values: byRootSide(patch.values, mesh, sides) };
  });
  const mirrors = roots.mirrors.map((mirror) => ({ ...mirror, sides: [...sidesOn(mirror.sides)] }));
  const problem = discretise({ ...roots, adapt: undefined, mesh, flatness, patches, mirrors });
  return { ...problem, mesh, patches, plans: roots.plans };
}

/** Of each root by itself, which is that of the lattice inside it. */
const ownFlatness = new WeakMap<Problem, Float32Array>();

/** The same on the cells of some tiles, in their order. Only cells of one tile are twins. */
export function problemOnTiles(roots: Problem, tiles: Tile[]): PatchProblem {
  const mesh = gatherCells(roots.mesh, tiles);
  const own =
    ownFlatness.get(roots) ??
    measureFlatness({ ...roots.mesh, sideTwins: roots.mesh.sideTwins.map(() => -1) });
  ownFlatness.set(roots, own);
  const flatness = new Float32Array(mesh.cellCount);
  let cell = 0;
  for (const { level, cells } of tiles) {
    for (const end = cell + cells.length; cell < end; cell++)
      flatness[cell] = Math.max(roots.flatness[mesh.roots[cell]], level > 0 ? own[mesh.roots[cell]] : 0);
  }
  return problemOnPatch(roots, mesh, flatness);
}
