import { InputError } from "../../common/errors.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import { parseExpression } from "../../expression/parse.ts";
import { sideCentre } from "../../mesh/geometry/geometry.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { InnerFaceRules, SideGroups } from "../../mesh/repair/mend.ts";
import { INTENT } from "../../mesh/repair/mend.ts";
import { EQUATION_SETS } from "../../physics/index.ts";
import { definitionsOf } from "../parse/definitions.ts";
import type { BoundaryEntry, Case } from "../parse/schema.ts";
import { resolveName } from "./boundary-names.ts";

export function canBeThinWall({ equations }: Case, { type }: BoundaryEntry): boolean {
  return EQUATION_SETS[equations.type].boundaries[type]?.canBeThin === true;
}

/** What a case's entries say of faces with cells on both sides. `groupNames` are all those of the mesh. */
export function innerFaceRules(checked: Case, groupNames: string[]): InnerFaceRules {
  const namedBy = ({ on = [] }: BoundaryEntry, groups: SideGroups): number[] =>
    on.flatMap((name) => quietly(() => [...(groups.get(resolveName(name, groupNames)) ?? [])]));
  return {
    expectsSeams: checked.mesh.map !== undefined,
    thinWalls: (mesh, inner) =>
      new Set(
        checked.boundary
          .filter((entry) => canBeThinWall(checked, entry))
          .flatMap((entry) => satisfying(checked, entry, mesh, namedBy(entry, inner))),
      ),
    keptApart(mesh, touching) {
      const kept = new Map<number, number>();
      const keep = (sides: number[], intent: number): void => {
        for (const side of sides)
          if (touching.has(side)) kept.set(side, Math.max(intent, kept.get(side) ?? 0));
      };
      // A group of such faces alone was made for them. A wider one may have swept them up.
      const singledOut = new Set(
        [...mesh.boundaries.values()].flatMap((sides) =>
          sides.every((side) => touching.has(side)) ? [...sides] : [],
        ),
      );
      const open = new Set<number>();
      for (let side = 0; side < mesh.sideTwins.length; side++) if (mesh.sideTwins[side] < 0) open.add(side);
      for (const entry of checked.boundary) {
        const sides = satisfying(
          checked,
          entry,
          mesh,
          entry.on ? namedBy(entry, mesh.boundaries) : [...open],
        );
        const own = sides.filter((side) => singledOut.has(side));
        if (entry.on) {
          keep(sides, INTENT.named);
          keep(own, INTENT.singled);
        } else if (canBeThinWall(checked, entry)) keep(own, INTENT.swept);
        if (entry.where !== undefined && sides.every((side) => touching.has(side)))
          keep(sides, INTENT.singled);
        for (const side of sides) open.delete(side);
      }
      return kept;
    },
  };
}

/** What the mesh leaves in doubt, and the case's entries do not settle. */
export function openDoubts({ boundary }: Case, { doubts }: Mesh, groupNames: string[]): string[] {
  const named = boundary.flatMap(({ on = [] }) =>
    on.flatMap((name) => quietly(() => [resolveName(name, groupNames)])),
  );
  return doubts
    .filter(({ groups }) => !groups?.every((name) => named.includes(name)))
    .map(({ text }) => text);
}

function satisfying(checked: Case, { where }: BoundaryEntry, mesh: Mesh, sides: number[]): number[] {
  if (where === undefined || sides.length === 0) return sides;
  return quietly(() => {
    const holds = compileExpression(parseExpression(where, definitionsOf(checked)));
    return sides.filter((side) => {
      const [x, y, z = 0] = sideCentre(mesh, side);
      return holds(x, y, z, 0) !== 0;
    });
  });
}

/** A faulty entry chooses nothing here. Its fault is reported with the others, when the faces are given out. */
function quietly<Item>(choose: () => Item[]): Item[] {
  try {
    return choose();
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
