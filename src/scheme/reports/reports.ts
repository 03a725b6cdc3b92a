import type { Expression } from "../../expression/expression.ts";

/** Expressions of the state that a run reports, in the case's units. Each cell has their means over its polynomial. */
export interface Reports {
  /** The placeholders in them: each primitive variable, then the `DERIVATIVES`. */
  leaves: Expression[];
  integrals: Record<string, Expression>;
  fields: Record<string, Expression>;
}

/** In the order of a cell's row of means. */
export const reportedExpressions = ({ integrals, fields }: Reports): Expression[] => [
  ...Object.values(integrals),
  ...Object.values(fields),
];

export const integralCount = (reports: Reports | undefined): number =>
  Object.keys(reports?.integrals ?? {}).length;
