import { VOLUME_FIELD } from "../case/initial/earlier-state.ts";
import { toValue } from "../case/parse/value-types.ts";
import { columnOf, fieldStride } from "../case/prepare/units.ts";
import { InputError } from "../common/errors.ts";
import { BATCH, distinctNodes, Program } from "../expression/evaluate.ts";
import { type Expression, placeholder } from "../expression/expression.ts";
import { constant, parseExpression } from "../expression/parse.ts";
import { EQUATION_SETS, VIEWS } from "../physics/index.ts";
import { stateNames } from "../physics/state-names.ts";
import { centroidsOf } from "./geometry.ts";
import type { Solution } from "./solution.ts";
import { vorticityAndDivergence } from "./velocity-gradient.ts";

export const MEAN = /-mean$/i;
const PRIMITIVES = [...new Set(Object.values(EQUATION_SETS).flatMap(({ quantities }) => quantities))];

/** The passive scalars that a snapshot holds. */
export function scalarNames({ fields, mesh }: Solution): string[] {
  return Object.keys(fields).filter(
    (name) =>
      !Object.hasOwn(VIEWS, name) &&
      !MEAN.test(name) &&
      name !== VOLUME_FIELD &&
      fields[name].length === mesh.cellShapes.length,
  );
}

/** Expressions of a snapshot's state. Each takes the cells' averages, and x, y and z at their centroids. */
export class StateExpressions {
  /** The named fields that this snapshot can give. */
  readonly views: Map<string, Expression>;
  private readonly snapshot: Solution;
  private readonly names: Map<string, Expression>;
  /** What fills each placeholder. Only those that an expression uses are called. */
  private readonly columns = new Map<Expression, () => Float64Array>();
  private knownCentroids: Float64Array | undefined;

  constructor(snapshot: Solution) {
    const { fields, mesh, constants = {} } = snapshot;
    const primitives = new Map<string, Expression>();
    this.snapshot = snapshot;
    for (const quantity of PRIMITIVES) {
      if (fields[quantity.name]?.length === fieldStride(quantity) * mesh.cellShapes.length)
        primitives.set(
          quantity.key,
          this.column(() => columnOf(fields, quantity)),
        );
    }
    let derived: ReturnType<typeof vorticityAndDivergence> | undefined;
    const { names, views } = stateNames(primitives, constants, (name) =>
      this.column(() => {
        derived ??= vorticityAndDivergence(snapshot, this.centroids());
        return derived[name];
      }),
    );
    this.names = names;
    this.views = views;
    for (const [name, value] of Object.entries(constants))
      if (/^\w+$/.test(name)) names.set(name, constant(value));
    for (const name of scalarNames(snapshot))
      names.set(
        name,
        this.column(() => fields[name]),
      );
  }

  /** The case's `[define]` wins over the state's names, as it does in the case. */
  parse(text: string): Expression {
    const names = new Map(this.names);
    for (const [name, value] of Object.entries(this.snapshot.define ?? {})) {
      try {
        names.set(name, parseExpression(toValue(value), names));
      } catch (error) {
        // One that reads a table is a fault only where it is used.
        const refuse = (): never => {
          throw new InputError(`the case's define.${name} cannot be used here: ${(error as Error).message}`);
        };
        names.set(name, this.column(refuse));
      }
    }
    return parseExpression(text, names);
  }

  values(expression: Expression): Float64Array {
    const nodes = [...distinctNodes([expression])];
    const used = nodes.filter((node) => this.columns.has(node));
    const columns = used.map((node) => this.columns.get(node)?.() as Float64Array);
    const isLocated = nodes.some((node) => node.kind === "variable" && /^[xyz]$/.test(node.name));
    const centroids = isLocated ? this.centroids() : undefined;
    const program = new Program([expression], BATCH, used);
    const { inputs } = program;
    inputs[3].fill(this.snapshot.time);
    const values = new Float64Array(this.snapshot.mesh.cellShapes.length);
    for (let first = 0; first < values.length; first += BATCH) {
      const count = Math.min(BATCH, values.length - first);
      for (let at = 0; centroids && at < 3 * count; at++)
        inputs[at % 3][Math.floor(at / 3)] = centroids[3 * first + at];
      for (const [index, column] of columns.entries())
        inputs[inputs.length - used.length + index].set(column.subarray(first, first + count));
      program.run(count);
      values.set(program.outputs[0].subarray(0, count), first);
    }
    return values;
  }

  private column(values: () => Float64Array): Expression {
    const node = placeholder();
    this.columns.set(node, values);
    return node;
  }

  private centroids(): Float64Array {
    this.knownCentroids ??= centroidsOf(this.snapshot.mesh);
    return this.knownCentroids;
  }
}
