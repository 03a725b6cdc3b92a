import { compileExpression } from "../../expression/evaluate.ts";
import { parseExpression } from "../../expression/parse.ts";
import { distance, nodePoint, sideCentre, sideNodes } from "../../mesh/geometry/geometry.ts";
import type { Division } from "../../scheme/adaptation.ts";
import type { Problem } from "../../scheme/problem.ts";
import { definitionsOf } from "../parse/definitions.ts";
import type { Case } from "../parse/schema.ts";
import { resolveName } from "./boundary-names.ts";

/**
 * The boundary sides along which a `where` changes. Their parts go to the entries that match their own centres, as they
 * would after `mesh.refine`: each is treated as the nearest whole side of that entry is.
 */
export function boundaryDivisions(
  checked: Case,
  { mesh, patches, mirrors }: Problem,
  levels: number,
): Map<number, Division> {
  const divisions = new Map<number, Division>();
  if (checked.boundary.every(({ where }) => where === undefined)) return divisions;
  const names = [...mesh.boundaries.keys()];
  const entries = checked.boundary.map(({ on, where }) => ({
    sides:
      on && new Set(on.flatMap((name) => [...(mesh.boundaries.get(resolveName(name, names, names)) ?? [])])),
    holds: compileExpression(parseExpression(where ?? 1, definitionsOf(checked))),
  }));
  const entryAt = (side: number, [x, y]: number[]): number =>
    entries.findIndex(({ sides, holds }) => (sides?.has(side) ?? true) && holds(x, y, 0, 0));
  const cut = new Set(mesh.cutSides);
  const wholes = patches
    .flatMap(({ sides }) => [...sides].filter((side) => !cut.has(side)))
    .map((side) => ({ side, centre: sideCentre(mesh, side), entry: entryAt(side, sideCentre(mesh, side)) }));
  const mirrored = new Set(mirrors.flatMap(({ sides }) => sides));
  for (const whole of wholes) {
    const standIns = new Map([[whole.entry, whole.side]]);
    const standIn = (entry: number): number => {
      if (!standIns.has(entry)) {
        const others = wholes.filter((other) => other.entry === entry);
        others.sort((a, b) => distance(a.centre, whole.centre) - distance(b.centre, whole.centre));
        standIns.set(entry, others[0]?.side ?? whole.side);
      }
      return standIns.get(entry) as number;
    };
    const divide = (from: number[], to: number[], depth: number): Division => {
      const middle = from.map((x, axis) => (x + to[axis]) / 2);
      const rootSide = depth > 0 ? standIn(entryAt(whole.side, middle)) : whole.side;
      const halves = depth < levels ? [divide(from, middle, depth + 1), divide(middle, to, depth + 1)] : [];
      const isWhole = halves.every((half) => half.rootSide === rootSide && !half.halves);
      return {
        rootSide,
        isMirrored: mirrored.has(rootSide) || halves.some((half) => half.isMirrored),
        halves: isWhole ? undefined : halves,
      };
    };
    const [from, to] = sideNodes(mesh, whole.side).map((node) => nodePoint(mesh, node));
    const division = divide(from, to, 0);
    if (division.halves) divisions.set(whole.side, division);
  }
  return divisions;
}
