import type { Expression } from "../expression/expression.ts";
import { type Definitions, parseExpression } from "../expression/parse.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Faults } from "./faults.ts";
import type { Case, StateValues } from "./schema.ts";
import type { Quantity } from "./state-sections.ts";
import type { Survey } from "./survey.ts";

/** A case and its mesh, and the records that the stages of preparation share. */
export interface Setting {
  case: Case;
  mesh: Mesh;
  /** Groups of the mesh that are periodic or interior, and so have no boundary faces. */
  closedGroups: string[];
  definitions: Definitions;
  endTime: number;
  survey: Survey;
  faults: Faults;
  notices: string[];
}

/** The primitive variables, in the order of a state's. */
export function stateQuantities(setting: Setting): Quantity[] {
  if (setting.case.equations.type === "advection") return ["q"];
  return setting.mesh.dimension === 2 ? ["rho", "u", "v", "p"] : ["rho", "u", "v", "w", "p"];
}

export function stateExpressions(path: string, values: StateValues, setting: Setting): Expression[] {
  const parse = (name: Quantity): Expression => parseExpression(values[name] ?? 0, setting.definitions);
  const w = parse("w");
  if (setting.mesh.dimension === 2 && !(w.kind === "number" && w.value === 0)) {
    setting.faults.add(`${path}.w`, "the mesh is 2D, so w must be 0 or left out.");
  }
  return stateQuantities(setting).map(parse);
}
