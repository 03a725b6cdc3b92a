import { residualGroups, residualUnit } from "../../engine/measure/residual-groups.ts";
import type { Problem } from "../../scheme/problem.ts";
import { cellVolume } from "../../scheme/time/step-bounds.ts";
import type { Checkpoint } from "../results/checkpoint.ts";
import { HEADER } from "../results/checkpoint.ts";
import type { Measurements } from "../results/measurements.ts";

// docs/reference/running.md gives these rules as formulas.
/** Rounding alone changes a variable by up to this fraction of its size in a step. */
const ROUNDING = { gpu: 2 ** -20, cpu: 2 ** -49 };
/** What stays for this fraction of the run so far, and at the floor for these steps, has settled. */
const SPAN = 0.1;
const MIN_FLOOR_STEPS = 100;
/** Rounding goes to and fro. Changes of which more than this fraction adds up are a drift. */
const MAX_DRIFT = 0.05;
/** In tolerances. A residual is a rate, and what it drives has many steps to add up. */
const FORCE_TOLERANCE = 10;
/** A component that hardly moves, such as a symmetric body's lift, counts as this fraction of the one that moves most. */
const MIN_REACH = 1e-3;

type State = Checkpoint["residual"];
type Residual = NonNullable<State["scalars"]>[number];

/** Judges a steady run by the rows of its history. Its `state` goes into checkpoints, so a resumed run ends on the same row. */
export class Convergence {
  readonly state: State;
  /** What had not settled at the last row. */
  unsettled: string[] = [];
  private readonly problem: Problem;
  private readonly tolerance: number;
  private readonly rounding: number;
  private readonly groups: number[][];
  private volume = 0;

  constructor(problem: Problem, tolerance: number, state: State, backend: "gpu" | "cpu") {
    this.problem = problem;
    this.tolerance = tolerance;
    this.rounding = ROUNDING[backend];
    this.groups = residualGroups(problem);
    this.state = HEADER.shape.residual.parse(state);
    if (!problem.isSteady) return;
    this.state.scalars = this.groups.slice(1).map((_, i) => this.state.scalars?.[i] ?? { last: 0, peak: 0 });
    for (let cell = 0; cell < problem.mesh.cellCount; cell++) this.volume += cellVolume(problem, cell);
  }

  /** By group. */
  private get residuals(): Residual[] {
    return [this.state, ...(this.state.scalars ?? [])];
  }

  observe({ residuals }: Measurements): void {
    for (const [group, last] of residuals.entries()) this.residuals[group].last = last;
  }

  /** The greatest residual over its peak. One that never rose above rounding does not count. */
  relative(step: number): number {
    if (step === 0) return 1;
    const shares = this.residuals.map(({ last, peak }) =>
      Math.max(last, peak) * residualUnit(this.problem) > this.rounding ? last / Math.max(last, peak) : 0,
    );
    return Math.max(...shares);
  }

  /** Takes a row that has been observed. `isFresh` is whether a step of the case as it now is led to it. */
  judge(step: number, { totals, forces }: Measurements, isFresh: boolean): void {
    const moving = Object.keys(forces).filter((name) => !this.forceHasSettled(name, forces[name], step));
    const verdicts = this.groups.map((variables, group) => {
      const residual = this.residuals[group];
      residual.peak = Math.max(residual.peak, residual.last);
      if (this.isAtFloor(residual, this.meansOf(variables, totals), step)) return [];
      const name =
        group === 0 ? "the flow" : `the scalar ${this.problem.equations.quantities[variables[0]].name}`;
      return [
        ...(residual.last <= this.tolerance * residual.peak ? [] : [name]),
        ...(group === 0 ? moving.map((boundary) => `the force on ${boundary}`) : []),
      ];
    });
    this.unsettled = verdicts.flat();
    this.state.finishedAt = isFresh && this.unsettled.length === 0 ? step : undefined;
  }

  /** The means over the mesh by which these variables would show a drift. Momentum counts by its size. */
  private meansOf(variables: number[], totals: Measurements["totals"]): number[] {
    return this.problem.equations.totals.flatMap(({ name, kind, of, variable }) => {
      if (kind !== "integral" || !variables.includes(variable)) return [];
      const mean = totals[name] / this.volume;
      return of === "total_variable" ? mean : Math.sqrt(2 * mean);
    });
  }

  private isAtFloor(residual: Residual, means: number[], step: number): boolean {
    const change = residual.last * residualUnit(this.problem);
    if (step === 0 || change > this.rounding * Math.max(1, ...means.map(Math.abs))) {
      residual.floor = undefined;
      return false;
    }
    residual.floor ??= { step, values: means };
    const { values, step: since } = residual.floor;
    if (step - since < Math.max(MIN_FLOOR_STEPS, SPAN * step)) return false;
    if (means.every((mean, i) => Math.abs(mean - values[i]) <= MAX_DRIFT * (step - since) * change))
      return true;
    residual.floor = { step, values: means };
    return false;
  }

  /** A force is held to how far it has come, since a uniform pressure may be most of its size. */
  private forceHasSettled(name: string, force: number[], step: number): boolean {
    this.state.forces ??= {};
    if (!Object.hasOwn(this.state.forces, name))
      this.state.forces[name] = { first: force, reach: force.map(() => 0), mark: { step, values: force } };
    const watched = this.state.forces[name];
    watched.reach = force.map((part, axis) =>
      Math.max(watched.reach[axis], Math.abs(part - watched.first[axis])),
    );
    const hasMoved = (part: number, axis: number): boolean => {
      const reach = Math.max(watched.reach[axis], MIN_REACH * Math.max(...watched.reach));
      return (
        Math.abs(part - watched.mark.values[axis]) >
        FORCE_TOLERANCE * this.tolerance * reach + this.rounding * Math.abs(part)
      );
    };
    if (force.some(hasMoved)) watched.mark = { step, values: force };
    return step - watched.mark.step >= SPAN * step;
  }
}
