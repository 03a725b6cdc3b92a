import { InputError } from "../common/errors.ts";
import type { Expression } from "../expression/expression.ts";
import { constant, parseExpression } from "../expression/parse.ts";

/** One number a cell that a plot or the page can show. */
export interface View {
  /** For axes and colour bars. */
  label: string;
  /** Other names that options and the headers of reference files may use. */
  aliases: string[];
  /** In the keys of the primitive variables, the views before it, `gamma` and the gas constant `R`. */
  formula: string;
}

/** The views that can be formed from these primitive variables and constants. */
export function viewExpressions(
  views: Record<string, View>,
  primitives: ReadonlyMap<string, Expression>,
  { gamma, "gas-constant": R }: Record<string, number> = {},
): Map<string, Expression> {
  const names = new Map(primitives);
  for (const [name, value] of Object.entries({ gamma, R })) if (value > 0) names.set(name, constant(value));
  const formed = new Map<string, Expression>();
  for (const [name, { formula }] of Object.entries(views)) {
    try {
      formed.set(name, parseExpression(formula, new Map([...names, ...formed])));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return formed;
}
