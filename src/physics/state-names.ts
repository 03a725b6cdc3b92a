import type { Expression } from "../expression/expression.ts";
import { VIEWS } from "./index.ts";
import { viewExpressions } from "./view.ts";

/** What the velocity's gradient gives, in this order wherever they are listed. */
export const DERIVATIVES = ["vorticity", "divergence"] as const;

/** The names that an expression of the state may use: the primitive variables, their views, and what `derived` gives. */
export function stateNames(
  primitives: ReadonlyMap<string, Expression>,
  constants: Record<string, number>,
  derived: (name: (typeof DERIVATIVES)[number]) => Expression,
): { names: Map<string, Expression>; views: Map<string, Expression> } {
  const views = viewExpressions(VIEWS, primitives, constants);
  const names = new Map([...primitives, ...views]);
  const temperature = views.get("temperature");
  if (temperature) names.set("T", temperature);
  for (const name of primitives.has("u") ? DERIVATIVES : []) names.set(name, derived(name));
  return { names, views };
}
