import { InputError } from "../../common/errors.ts";
import { distinctNodes, Program } from "../../expression/evaluate.ts";
import { type Expression, placeholder } from "../../expression/expression.ts";
import { constant, parseExpression, withNames } from "../../expression/parse.ts";
import { cellKinds } from "../../mesh/curves/curves.ts";
import { constantsOf, EQUATION_SETS } from "../../physics/index.ts";
import { DERIVATIVES, stateNames } from "../../physics/state-names.ts";
import { CellOperators } from "../../reconstruction/cell-operators.ts";
import type { Problem } from "../../scheme/problem.ts";
import { type Reports, reportedExpressions } from "../../scheme/reports/reports.ts";
import type { Setting } from "./setting.ts";

/** The columns and the fields that a run may write itself, besides its equations' own. */
const TAKEN = {
  integrals: /^(step|time|dt|residual|cells)$|^(probe\d+|force|flow|cl|cd|cm)_/,
  fields: /^(troubled|level|cell-volume|temperature)$|-mean$/i,
};
/** A value beyond these leaves f32 too few powers of ten for the range of a flow. */
const SINGLE_RANGE = [1e-28, 1e28];

/** What `output.integrals` and `output.fields` ask for, if anything. */
export function reportsOf({
  case: {
    output,
    equations: { parameters },
  },
  equations,
  definitions,
  faults,
}: Setting): Reports | undefined {
  if (Object.keys({ ...output.integrals, ...output.fields }).length === 0) return undefined;
  const leaves = [...equations.quantities, ...DERIVATIVES].map(placeholder);
  const primitives = new Map<string, Expression>([
    ...EQUATION_SETS[equations.type].quantities.map(({ key }) => [key, constant(0)] as const),
    ...equations.quantities.map(({ key }, i) => [key, leaves[i]] as const),
  ]);
  const { names } = stateNames(
    primitives,
    constantsOf(parameters),
    (name) => leaves[equations.variableCount + DERIVATIVES.indexOf(name)],
  );
  const known = withNames(
    definitions,
    [...names].filter(([name]) => !definitions.has(name)),
  );
  const own = {
    integrals: equations.totals.map(({ name }) => name),
    fields: [...equations.quantities.flatMap(({ name, key }) => [name, key]), ..."xyzt"],
  };
  const [integrals, fields] = (["integrals", "fields"] as const).map((table) =>
    Object.fromEntries(
      Object.entries(output[table]).map(([name, text]) => [
        name,
        faults.attempt(`output.${table}.${name}`, () => {
          if (TAKEN[table].test(name) || own[table].includes(name))
            throw new InputError("a run writes something else under this name. Choose another.");
          return parseExpression(text, known);
        }) as Expression,
      ]),
    ),
  );
  return { leaves, integrals, fields };
}

/** Why a device must not work out these reports: with each variable at its unit, some part of them is too large or too small. */
export function reportsPrecisionFault({ reports, equations, scales }: Problem): string | undefined {
  if (!reports) return undefined;
  const nodes = [...distinctNodes(reportedExpressions(reports))].filter(
    (node) => node.kind !== "operation" || ["*", "/", "pow"].includes(node.operation),
  );
  const program = new Program(nodes, 1, reports.leaves);
  const rate = scales.velocity / scales.length;
  const units = [
    ...Array(3).fill(scales.length),
    1 / rate,
    0,
    ...equations.quantities.map(({ unit }) => unit(scales)),
    rate,
    rate,
  ];
  for (const [index, unit] of units.entries()) program.inputs[index][0] = unit;
  program.run(1);
  const size = program.outputs
    .map(([value]) => Math.abs(value))
    .find((value) => value > 0 && value < Infinity && (value < SINGLE_RANGE[0] || value > SINGLE_RANGE[1]));
  return size === undefined
    ? undefined
    : `A part of output.integrals or output.fields is about ${size.toExponential(0)} in this case's units, which a GPU's single precision cannot hold. ` +
        "Divide each variable by a typical value, or use --backend cpu.";
}

/** Whether a curved cell is so thin that its basis follows its neighbours. */
export function hasStraightenedCells({ mesh, plans, fitRules }: Problem): boolean {
  const kinds = cellKinds(mesh);
  const byKind: CellOperators[] = [];
  return !!mesh.curves?.cells.some((isCurved, cell) => {
    if (!isCurved) return false;
    byKind[kinds[cell]] ??= new CellOperators(mesh, plans[kinds[cell]], fitRules);
    byKind[kinds[cell]].build(cell);
    return byKind[kinds[cell]].basis.curvilinear !== undefined;
  });
}
