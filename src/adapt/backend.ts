import { InputError } from "../common/errors.ts";
import { formatCount } from "../common/format.ts";
import type { Advance, Clock, Measures } from "../engine/backend.ts";
import { boundaryStateSize } from "../engine/boundary-state.ts";
import type { Engine } from "../engine/engine.ts";
import { EngineBackend, ownedRows } from "../engine/engine-backend.ts";
import type { Extras } from "../engine/extra-state.ts";
import { combinePartials, measureDomain } from "../engine/measure/measure.ts";
import { hasAveraged } from "../engine/measure/time-sums.ts";
import type { AdaptiveProblem } from "../scheme/problem.ts";
import { carriedBoundaryState, carriedSums } from "./carry-extras.ts";
import { type Filling, transferBetween } from "./filling.ts";
import { Grid } from "./grid.ts";
import type { Halo } from "./halo.ts";
import { leafProblem } from "./leaf-problem.ts";
import { Regridder, regridInterval } from "./regrid.ts";

/** An engine on one grid. */
export interface GridEngine extends Engine {
  readonly halo: Halo;
  /** The most cells that it could hold. */
  readonly maxCells: number;
  /** By leaf: the greatest `sharpness` of its cells in the current state. */
  readSharpness(): Promise<Float32Array>;
  /** The engine for another grid, which takes this one's place. With a `transfer`, after `readSharpness`, loading no state gives it this one's. */
  movedTo(grid: Grid, transfer?: Filling): GridEngine;
}

/** Steps a problem whose mesh follows its flow. States are in the order of the present grid's cells. */
export class AdaptiveBackend<E extends GridEngine = GridEngine> extends EngineBackend<E> {
  declare engine: E;
  declare notices: string[];
  /** Since it was made: the wall time that regrids took, and the sum over steps of their cells. */
  readonly work = { regrids: 0, regridSeconds: 0, cellSteps: 0 };
  /** A regrid comes before each step whose number is a multiple of this. */
  readonly interval: number;
  private readonly roots: AdaptiveProblem;
  private readonly regridder: Regridder;
  private readonly limitNotice: string;

  constructor(problem: AdaptiveProblem, engine: E, notices: string[]) {
    super(problem, engine, notices);
    const maxCells = Math.min(problem.adapt.maxCells ?? Infinity, engine.maxCells);
    this.roots = problem;
    this.interval = regridInterval(problem);
    this.regridder = new Regridder(problem, maxCells);
    this.limitNotice =
      `The mesh reached ${formatCount(maxCells)} cells, ${maxCells < engine.maxCells ? "which is adapt.max-cells" : "the most that this back end can hold"}, ` +
      "so only the sharpest features had the finest cells.";
  }

  get grid(): Grid {
    return this.engine.halo.grid;
  }

  /** Takes the grid whose leaves have these levels, or else the roots, for a state that is to be loaded. */
  useGrid(levels: number[] | undefined, state: Float64Array): Grid {
    const grid = Grid.withLevels(this.grid.forest, levels, this.grid);
    if (!grid || grid.cellCount * this.roots.equations.variableCount !== state.length)
      throw new InputError(
        "The checkpoint's levels do not fit this mesh and scheme.order. Resume with those of its run.",
      );
    if (`${grid.levels}` !== `${this.grid.levels}`) this.engine = this.engine.movedTo(grid) as E;
    return this.grid;
  }

  /** Without the levels of its `leaves`, a state is on the roots in the mesh's order, and is refined first. */
  async load(state: Float64Array, clock: Clock & { leaves?: number[] }, extras: Extras = {}): Promise<void> {
    const { adapt } = this.roots;
    this.useGrid(clock.leaves, state);
    if (clock.leaves) return super.load(state, clock, extras);
    const roots = leafProblem(this.grid).mesh.roots;
    const inOrder = (rows: Float64Array): Float64Array =>
      ownedRows({ cells: roots, ownedCount: roots.length }, rows, rows.length / roots.length);
    await super.load(inOrder(state), clock, { timeSums: extras.timeSums && inOrder(extras.timeSums) });
    // Each pass adds a level, and the last the margin round the finest.
    for (let pass = 0; pass <= adapt.levels && (await this.regrid()); pass++)
      if (clock.step === 0 && adapt.initialOn)
        await super.load(adapt.initialOn(leafProblem(this.grid).mesh), clock);
  }

  async advance(steps: number, until: number): Promise<Advance> {
    const { interval, work } = this;
    const lastStep = this.clock.step + steps;
    for (let retries = 0; ; ) {
      const { step, time } = this.clock;
      if (step > 0 && step % interval === 0 && step < lastStep && time < until) {
        const began = performance.now();
        await this.regrid();
        work.regrids++;
        work.regridSeconds += (performance.now() - began) / 1000;
      }
      const result = await super.advance(Math.min(lastStep - step, interval - (step % interval)), until);
      work.cellSteps += (result.step - step) * this.grid.cellCount;
      retries += result.retries;
      if (result.breakdown || result.step === step || result.step >= lastStep || result.time >= until)
        return { ...result, retries };
    }
  }

  async measure(cells: Int32Array, sides: Int32Array, flowSides?: Int32Array): Promise<Measures> {
    const problem = sides.length > 0 || flowSides?.length ? leafProblem(this.grid) : this.roots;
    return combinePartials(problem, [await measureDomain(problem, this.engine, cells, sides, flowSides)]);
  }

  /** Returns whether the grid changed. */
  private async regrid(): Promise<boolean> {
    const { engine, grid, regridder, clock } = this;
    const next = regridder.next(grid, await engine.readSharpness(), clock.time);
    if (regridder.wasLimited && !this.notices.includes(this.limitNotice)) this.notices.push(this.limitNotice);
    if (next === grid) return false;
    const sums = hasAveraged(this.roots, clock.time) && (await engine.extras.timeSums?.read());
    const memory = boundaryStateSize(engine.halo.boundary) > 0 && (await engine.extras.boundaryState?.read());
    const transfer = transferBetween(grid, next);
    this.engine = engine.movedTo(next, transfer) as E;
    const moved = [engine.halo, this.engine.halo, transfer] as const;
    this.engine.load(new Float64Array(), {
      ...(sums && { timeSums: carriedSums(sums, ...moved) }),
      ...(memory && { boundaryState: carriedBoundaryState(memory, ...moved) }),
    });
    return true;
  }
}
