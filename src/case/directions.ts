import { formatPoint } from "../common/format.ts";
import { compileExpression } from "../expression/evaluate.ts";
import type { Expression } from "../expression/expression.ts";
import { sideAreaVector, sideCentre } from "../mesh/geometry.ts";
import type { Setting } from "./setting.ts";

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
