import { constantsOf, EQUATION_SETS } from "../../physics/index.ts";
import type { Problem } from "../../scheme/problem.ts";
import { components } from "../../wgsl/state.ts";
import { float } from "../../wgsl/template.ts";

/** What a component of a vector is along an axis that the mesh lacks. */
const ABSENT = "0.0";

export interface DrawnField {
  label: string;
  /** Its value in the case's units, as an expression of `primitive: State`. It holds numbers, and none of the user's text. */
  wgsl: string;
}

/** The equations' views, and then each quantity that is in none of them, such as a scalar of the case's own. */
export function drawnFields({ equations, scales }: Problem): DrawnField[] {
  const { quantities } = equations;
  const used = new Set<string>();
  const quantity = (key: string): string => {
    const index = quantities.findIndex((other) => other.key === key);
    used.add(key);
    if (index < 0) return ABSENT;
    return `(${float(quantities[index].unit(scales))} * ${components(equations.variableCount, "primitive")[index]})`;
  };
  const constants = constantsOf(equations.parameters);
  const views = Object.values(EQUATION_SETS[equations.type].views).map(({ label, wgsl }) => ({
    label,
    wgsl: wgsl?.(quantity, constants) ?? ABSENT,
  }));
  const others = quantities
    .filter(({ key }) => !used.has(key))
    .map(({ key, name }) => ({ label: name, wgsl: quantity(key) }));
  return [...views.filter(({ wgsl }) => wgsl !== ABSENT), ...others];
}
