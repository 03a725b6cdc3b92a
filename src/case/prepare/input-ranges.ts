import { formatPoint, formatPrecisely } from "../../common/format.ts";
import { BATCH, dependsOn, Program, type Sampler } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Equations } from "../../physics/index.ts";
import type { Quantity } from "../../physics/quantity.ts";
import { type Scales, UNITS } from "../../physics/quantity.ts";
import type { Faults } from "../parse/faults.ts";

/** Values of one quantity, and the key to blame for a bad one. */
export interface Column {
  key: string;
  quantity: Quantity;
}

/** Input that changes with time is sampled at as many instants as this budget of points allows. */
const SAMPLE_BUDGET = 2_000_000;
const FEWEST_INSTANTS = 9;
const MAX_INSTANTS = 513;

/** Checks the values that a case gives, and keeps their extremes, from which the scales follow. */
export class InputRanges {
  private readonly extremes = new Map<string, { least: number; greatest: number }>();
  private readonly mesh: Mesh;
  private readonly faults: Faults;
  private greatestSpeed = 0;

  constructor(mesh: Mesh, faults: Faults) {
    this.mesh = mesh;
    this.faults = faults;
  }

  observe(
    { key, quantity }: Column,
    values: Float64Array,
    count: number,
    location: (index: number) => string,
  ): void {
    const floor = quantity.isPositive ? 0 : -Infinity;
    const extremes = this.extremes.get(quantity.key) ?? { least: Infinity, greatest: -Infinity };
    let { least, greatest } = extremes;
    for (let i = 0; i < count; i++) {
      const value = values[i];
      if (!(value > floor && value < Infinity)) {
        const state = Number.isFinite(value)
          ? value === 0
            ? "zero"
            : `negative (${formatPrecisely(value)})`
          : `not finite (${value})`;
        const need = floor === 0 ? "positive and finite" : "finite";
        this.faults.add(key, `${quantity.name} is ${state} ${location(i)}. It must be ${need} everywhere.`);
        return;
      }
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
    this.extremes.set(quantity.key, { least, greatest });
  }

  /** Observes the points that a sampler has just evaluated. */
  observeBatch(columns: Column[], { inputs, outputs }: Sampler, count: number): void {
    const location = (index: number): string => {
      const point = inputs.slice(0, this.mesh.dimension).map((axis) => axis[index]);
      const time = inputs[3][index];
      return `at ${formatPoint(point)}${time === 0 ? "" : `, t = ${formatPrecisely(time)}`}`;
    };
    for (let i = 0; i < columns.length; i++) this.observe(columns[i], outputs[i], count, location);
  }

  /** Observes expressions at these points, from time `start` to `end`. Returns their greatest 2-norm. */
  observeExpressions(
    columns: Column[],
    expressions: Expression[],
    points: ArrayLike<number>,
    [start, end]: [number, number],
  ): number {
    const { dimension } = this.mesh;
    const isConstant = expressions.every((expression) => expression.kind === "number");
    const pointCount = Math.min(points.length / dimension, isConstant ? 1 : Infinity);
    const changes = end > start && expressions.some((expression) => dependsOn(expression, "t"));
    const instants = changes
      ? Math.max(FEWEST_INSTANTS, Math.min(MAX_INSTANTS, Math.floor(SAMPLE_BUDGET / pointCount)))
      : 1;
    const program = new Program(expressions, BATCH);
    let greatestSquare = 0;
    for (let instant = 0; instant < instants; instant++) {
      program.inputs[3].fill(instant === 0 ? start : start + (end - start) * (instant / (instants - 1)));
      for (let first = 0; first < pointCount; first += BATCH) {
        const count = Math.min(BATCH, pointCount - first);
        for (let axis = 0; axis < dimension; axis++) {
          for (let i = 0; i < count; i++) program.inputs[axis][i] = points[(first + i) * dimension + axis];
        }
        program.run(count);
        this.observeBatch(columns, program, count);
        for (let i = 0; i < count; i++) {
          let square = 0;
          for (const values of program.outputs) square += values[i] * values[i];
          if (square > greatestSquare) greatestSquare = square;
        }
      }
    }
    return Math.sqrt(greatestSquare);
  }

  observeAdvection(velocity: Expression[], endTime: number): void {
    const quantity = { key: "transport", name: "velocity", unit: UNITS.velocity };
    const columns = velocity.map((_, axis) => ({ key: `equations.velocity.${axis}`, quantity }));
    this.greatestSpeed = this.observeExpressions(columns, velocity, this.mesh.cellCentroids, [0, endTime]);
  }

  /** Takes in what an earlier part of the run has given a quantity. */
  widen(key: string, values: number[]): void {
    const all = [...(this.extremes.has(key) ? this.range(key) : []), ...values];
    this.extremes.set(key, { least: Math.min(...all), greatest: Math.max(...all) });
  }

  /** The least and the greatest value seen of a quantity. */
  range(key: string): number[] {
    return Object.values(this.extremes.get(key) ?? [1, 1]);
  }

  scales(equations: Equations): Scales {
    const { min, max } = this.mesh.bounds;
    const length = Math.max(...max.map((greatest, axis) => greatest - min[axis]));
    return { length, ...equations.scales((key) => this.range(key), this.greatestSpeed) };
  }
}
