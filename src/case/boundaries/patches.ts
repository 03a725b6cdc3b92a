import { formatPoint } from "../../common/format.ts";
import { quote } from "../../common/suggest.ts";
import { compileExpression, dependsOn } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import { parseExpression } from "../../expression/parse.ts";
import type { Samples } from "../../expression/rescale.ts";
import { faceRules } from "../../mesh/geometry/face-quadrature.ts";
import { nodePoint, sideAreaVector, sideCentre, sideNodes } from "../../mesh/geometry/geometry.ts";
import { placePoints } from "../../mesh/geometry/quadrature.ts";
import { axisSides } from "../../mesh/geometry/revolved.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { ownKeys } from "../../physics/boundary.ts";
import { type BoundaryPatch, patchQuantities } from "../../scheme/problem.ts";
import { samplesOfRun } from "../../scheme/samples.ts";
import type { BoundaryEntry } from "../parse/schema.ts";
import { valuesOf } from "../parse/state-sections.ts";
import {
  quantityExpressions,
  type Setting,
  setOf,
  stateExpressions,
  wholeInitial,
} from "../prepare/setting.ts";
import { resolveName } from "./boundary-names.ts";
import { canBeThinWall } from "./inner-faces.ts";
import { outflowPatches } from "./outflow.ts";

/** A direction of inflow must lead into the mesh at every face, at the start and at the end. */
export function checkInward(key: string, parts: Expression[], sides: Int32Array, setting: Setting): void {
  const { mesh, faults, endTime } = setting;
  const evaluators = parts.map((part) => compileExpression(part));
  for (const side of sides) {
    const centre = sideCentre(mesh, side);
    const outward = sideAreaVector(mesh, side);
    for (const time of [0, endTime]) {
      const direction = evaluators.map((evaluate) => evaluate(centre[0], centre[1], centre[2] ?? 0, time));
      if (direction.reduce((sum, part, axis) => sum + part * outward[axis], 0) < 0) continue;
      faults.add(
        key,
        `${formatPoint(direction)} does not point into the mesh at ${formatPoint(centre)}. ` +
          "Give the direction in which the gas enters, or leave it out for the normal.",
      );
      return;
    }
  }
}

/** Gives each boundary face to the first entry that matches it. Faces on an axis go to none. */
export function assignPatches(
  setting: Setting,
  initial: { averages?: Float64Array; isFromKeys: boolean },
): BoundaryPatch[] {
  const { mesh, faults, equations } = setting;
  const open = new Set<number>();
  for (let side = 0; side < mesh.sideTwins.length; side++) if (mesh.sideTwins[side] < 0) open.add(side);
  const matches = setting.case.boundary.map((entry, index) => {
    const sides = matchingSides(`boundary.${index}`, entry, open, setting);
    for (const side of sides) open.delete(side);
    return sides;
  });
  const axis = new Set(axisSides(mesh));
  for (const side of axis) open.delete(side);
  // Faces left over by a misspelt name are not a second mistake.
  if (open.size > 0 && !faults.has("boundary")) faults.add("boundary", describeUnmatched(mesh, open));
  const firstCatchAll = setting.case.boundary.findIndex(({ on, where }) => !on && where === undefined);
  const patches = setting.case.boundary.flatMap((entry, index): BoundaryPatch[] => {
    const path = `boundary.${index}`;
    const sides = Int32Array.from(matches[index].filter((side) => !axis.has(side))).sort();
    if (matches[index].length === 0 && index !== firstCatchAll && !faults.has("boundary"))
      faults.add(
        path,
        "takes no face. The first entry that matches a face wins, and periodic or inner faces take none. Move it up, mend its on or where, or remove it.",
      );
    if (sides.length === 0) return [];
    const { keys, nonReflecting } = equations.boundaries[entry.type];
    if (keys === "initial") {
      const given = initial.isFromKeys
        ? stateExpressions("initial", setting.case.initial ?? {}, setting)
        : undefined;
      return initial.averages && !faults.has("initial")
        ? outflowPatches(setting, sides, initial.averages, given)
        : [];
    }
    const values = patchValues(path, entry, sides, setting);
    // A far field that changes says itself what passes, and a steady run has no past.
    const {
      reflecting = nonReflecting !== "invariant" || changesInTime(values, samplesOfRun(setting, sides)),
    } = entry;
    return [{ type: entry.type, sides, values, isNonReflecting: !reflecting && !setting.case.time.steady }];
  });
  // The axis has no area, so it passes nothing. As a wall, it also holds the fits to having no radial flow there.
  return axis.size > 0 ? [...patches, { type: "wall", sides: Int32Array.from(axis), values: [] }] : patches;
}

function matchingSides(path: string, entry: BoundaryEntry, open: Set<number>, setting: Setting): number[] {
  const { mesh, faults } = setting;
  const names = [...mesh.boundaries.keys()];
  const named = entry.on?.flatMap((written, index, all) => {
    const key = all.length > 1 ? `${path}.on.${index}` : `${path}.on`;
    const name = faults.attempt(key, () => resolveName(written, [...names, ...setting.closedGroups], names));
    return [...(mesh.boundaries.get(name as string) ?? [])];
  });
  // A thin wall goes to the entry that asked for it, whatever comes before that.
  const reserved = new Set(named && canBeThinWall(setting.case, entry) ? [] : mesh.cutSides);
  const sides = [...new Set(named ?? open)].filter((side) => open.has(side) && !reserved.has(side));
  if (entry.where === undefined) return sides;
  const condition = parseExpression(entry.where, setting.definitions);
  if (dependsOn(condition, "t"))
    faults.add(
      `${path}.where`,
      'cannot use t, since a face keeps its type. Use type = "state", with the condition in its values.',
    );
  const holds = compileExpression(condition);
  return sides.filter((side) => {
    const centre = sideCentre(mesh, side);
    const truth = holds(centre[0], centre[1], centre[2] ?? 0, 0);
    if (Number.isNaN(truth)) faults.add(`${path}.where`, `is not a number at ${formatPoint(centre)}.`);
    return truth !== 0;
  });
}

function describeUnmatched(mesh: Mesh, open: Set<number>): string {
  const unnamed = new Set(open);
  const parts: string[] = [];
  const describe = (label: string, sides: number[]): void => {
    if (sides.length > 0)
      parts.push(`${sides.length} ${label} (one at ${formatPoint(sideCentre(mesh, sides[0]))})`);
  };
  for (const [name, sides] of mesh.boundaries) {
    describe(
      `on ${quote(name)}`,
      [...sides].filter((side) => open.has(side)),
    );
    for (const side of sides) unnamed.delete(side);
  }
  describe("with no name", [...unnamed]);
  const list = parts.slice(0, 20).join(", ") + (parts.length > 20 ? ", ..." : "");
  return `some faces have no condition: ${list}. Add a [[boundary]] for them; one without "on" takes all that remain.`;
}

function patchValues(path: string, entry: BoundaryEntry, sides: Int32Array, setting: Setting): Expression[] {
  const { equations } = setting;
  const { keys } = equations.boundaries[entry.type];
  const takesInitial =
    keys === "state" &&
    setOf(setting.case.equations).quantities.every(({ key }) => valuesOf(entry)[key] === undefined);
  const [owner, section] = takesInitial ? ["initial", wholeInitial(setting)] : [path, entry];
  if (!section) {
    setting.faults.add(
      path,
      "has no values, and the case has no [initial] state to take them from. Give its state.",
    );
    return [];
  }
  const values =
    keys === "state"
      ? stateExpressions(owner, section, setting)
      : quantityExpressions(owner, section, ownKeys(equations.boundaries[entry.type]), setting);
  const columns = patchQuantities(equations, entry.type)
    .slice(0, values.length)
    .map((quantity) => ({
      key: `${owner}.${quantity.key}`,
      quantity,
    }));
  const isConstant = values.every((value) => value.kind === "number");
  const points = facePoints(setting, isConstant ? sides.subarray(0, 1) : sides);
  setting.inputRanges.observeExpressions(columns, values, points, [0, setting.endTime]);
  const direction = values.filter((_, index) => columns[index].quantity.isDirection);
  if (entry.direction) checkInward(`${path}.direction`, direction, sides, setting);
  return values;
}

/** The points at which the solver evaluates boundary values. */
function facePoints(setting: Setting, sides: Int32Array): number[] {
  const { mesh } = setting;
  const rules = faceRules(setting.case.scheme.order);
  const scratch = new Float64Array(3 * Math.max(...rules.map((rule) => rule.pointCount)));
  const points: number[] = [];
  for (const side of sides) {
    const nodes = sideNodes(mesh, side);
    const rule = rules[nodes.length - 2];
    placePoints(
      rule,
      Float64Array.from(nodes.flatMap((node) => nodePoint(mesh, node))),
      mesh.dimension,
      scratch,
    );
    for (let i = 0; i < rule.pointCount * mesh.dimension; i++) points.push(scratch[i]);
  }
  return points;
}

function changesInTime(values: Expression[], samples: Samples): boolean {
  return values.some((value) => {
    const evaluate = compileExpression(value);
    return (
      dependsOn(value, "t") && samples.some(([x, y, z, t]) => evaluate(x, y, z, t) !== evaluate(x, y, z, 0))
    );
  });
}
