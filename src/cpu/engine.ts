import type { Clock } from "../engine/backend.ts";
import { type Domain, type PeriodicGhost, splitRun } from "../engine/domain.ts";
import type { Engine, EngineStatus, ImplicitPhases, Totals } from "../engine/engine.ts";
import type { ExtraState, Extras } from "../engine/extra-state.ts";
import { joinBoundaryStates, loadExtras } from "../engine/extra-state.ts";
import { listFaces } from "../engine/faces.ts";
import { localCount, type WallGhost, wallGhostMaker, wallGhostsByZone } from "../engine/ghosts/wall.ts";
import {
  batchSize,
  type OperatorBatch,
  type OperatorSource,
  operatorContext,
} from "../engine/layout/operator-blocks.ts";
import { wideSum } from "../engine/measure/measure.ts";
import { isAveraging, sumsPerCell } from "../engine/measure/time-sums.ts";
import { stateReader } from "../physics/index.ts";
import { statesPerSide } from "../reconstruction/plan.ts";
import type { Problem } from "../scheme/problem.ts";
import { hasLocalSteps } from "../scheme/problem.ts";
import type { Reports } from "../scheme/reports/reports.ts";
import { integralCount } from "../scheme/reports/reports.ts";
import { hasSources } from "../scheme/sources/inputs.ts";
import { INTEGRATORS, keepsSum } from "../scheme/time/integrators.ts";
import { cellVolume, stableSteps, timeScale } from "../scheme/time/step-bounds.ts";
import { FaceFluxes } from "./flux/face-fluxes.ts";
import { fillPeriodicGhosts, fillWallGhosts } from "./ghosts.ts";
import { LineSolver } from "./implicit/line-solver.ts";
import { FaceValues } from "./reconstruct/face-values.ts";
import { type CellBlock, Reconstruction } from "./reconstruct/reconstruction.ts";
import { addStep, meanPressures, totalsOf } from "./reduce.ts";
import { reportedMeans } from "./reports.ts";
import { Sources } from "./update/sources.ts";
import { StepControl } from "./update/step-control.ts";

export async function createCpuEngine(
  problem: Problem,
  domain: Domain,
  source: OperatorSource,
): Promise<CpuEngine> {
  const { plans } = problem;
  const runs = domain.runs.flatMap((run) => splitRun(run, batchSize(plans[run.kind])));
  const batches = runs.map(
    ({ kind, start, count }): OperatorBatch => ({
      plan: plans[kind],
      cells: domain.cells.slice(start, start + count),
      fitCount: count,
    }),
  );
  const blocks: CellBlock[] = [];
  await source(operatorContext(problem, domain), batches, (operators, index) => {
    blocks[index] = { run: runs[index], plan: batches[index].plan, operators };
  });
  const pointsPerSide = Math.max(...Object.values(plans).map(statesPerSide));
  return new CpuEngine(problem, domain, blocks, pointsPerSide);
}

/** The method in plain f64: the oracle for the kernels, and the fallback where there is no adapter. */
export class CpuEngine implements Engine {
  readonly kind = "cpu";
  readonly adapter = null;
  readonly deviceBytes = 0;
  readonly domain: Domain;
  readonly reducedCells: number;
  readonly pointsPerSide: number;
  readonly faceValues: FaceValues;
  readonly clock: StepControl;
  readonly extras: Engine["extras"];
  readonly lineSolver: LineSolver | undefined;
  readonly implicit: ImplicitPhases | undefined;
  protected readonly problem: Problem;
  private readonly variableCount: number;
  private readonly blocks: CellBlock[];
  protected readonly reconstruction: Reconstruction;
  protected readonly wallGhosts: WallGhost[][];
  private readonly periodicSlots: PeriodicGhost[] | undefined;
  private readonly faceFluxes: FaceFluxes[];
  private readonly sources: Sources | undefined;
  private readonly volumes: Float64Array;
  private readonly stableStep: (state: Float64Array, localIndex: number) => number;
  private readonly state: Float64Array;
  private readonly stageState: Float64Array;
  private readonly rates: Float64Array;
  private readonly rateSums: Float64Array;
  private readonly keptSums: Float64Array;
  private readonly change: Float64Array;
  private readonly timeSums: Float64Array;
  /** Cells that have failed an attempt at this step. */
  private readonly firstOrder: Uint8Array;

  constructor(problem: Problem, domain: Domain, blocks: CellBlock[], pointsPerSide: number) {
    const { mesh } = problem;
    const owned = domain.cells.subarray(0, domain.ownedCount);
    this.problem = problem;
    this.domain = domain;
    this.blocks = blocks;
    this.variableCount = problem.equations.variableCount;
    this.reducedCells = blocks.reduce((sum, { operators }) => sum + operators.reducedCells, 0);
    this.pointsPerSide = pointsPerSide;
    this.faceValues = new FaceValues(mesh, domain, pointsPerSide, this.variableCount);
    this.clock = new StepControl(problem);
    this.reconstruction = new Reconstruction(problem, domain, blocks, this.faceValues);
    const extrapolations = blocks.flatMap(({ operators }) => operators.extrapolations);
    this.wallGhosts = wallGhostsByZone(domain, extrapolations.map(wallGhostMaker(problem, domain)));
    this.periodicSlots = domain.periodicGhosts?.sides.map(({ from, to, transform }) => ({
      from: this.faceValues.slotOf(from),
      to: this.faceValues.slotOf(to),
      transform,
    }));
    this.faceFluxes = listFaces(problem, domain).map(
      (set) => new FaceFluxes(problem, domain, set, this.faceValues),
    );
    this.sources = hasSources(problem) ? new Sources(problem, owned) : undefined;
    this.volumes = Float64Array.from(owned, (cell) => cellVolume(problem, cell));
    this.stableStep = stableSteps(problem, owned);
    this.state = new Float64Array(localCount(problem, domain) * this.variableCount);
    this.stageState = new Float64Array(this.state.length);
    this.rateSums = new Float64Array(owned.length * this.variableCount);
    this.keptSums = new Float64Array(keepsSum(problem) ? this.rateSums.length : 0);
    this.change = new Float64Array(owned.length * this.variableCount);
    this.timeSums = new Float64Array(
      problem.averageFrom === undefined ? 0 : owned.length * sumsPerCell(problem),
    );
    this.firstOrder = new Uint8Array(owned.length);
    this.rates = new Float64Array(owned.length * this.variableCount);
    const solver = problem.lines && new LineSolver(problem, problem.lines, domain, this.state, this.rates);
    this.lineSolver = solver;
    this.implicit = solver && {
      relax: (colour) => {
        if (this.clock.active) solver.relax(colour);
      },
      correct: (stage) => this.correct(solver, stage),
    };
    const timeSums: ExtraState = {
      load: (sums) => this.timeSums.fill(0).set(sums ?? []),
      read: async () => this.timeSums.slice(),
    };
    const boundaryStates = this.faceFluxes.flatMap((faces) => faces.boundaryStates ?? []);
    this.extras = { timeSums, boundaryState: joinBoundaryStates(problem, boundaryStates) };
  }

  /** The states that a stage reads, ghosts included. */
  stageInput(stage: number): Float64Array {
    return stage === 0 ? this.state : this.stageState;
  }

  load(state: Float64Array, extras: Extras = {}): void {
    loadExtras(this, extras);
    this.state.set(state);
    this.stageState.set(state);
    this.change.fill(0);
    this.clock.nextLimit = this.stagedLimit();
  }

  start(clock: Clock, lastStep: number, until: number): void {
    this.clock.start(clock, lastStep, until);
  }

  reconstruct(stage: number, zone: number): void {
    const firstOrder = this.clock.attempt > 0 ? this.firstOrder : undefined;
    this.fillPeriodicGhosts(this.domain.periodicGhosts?.states, this.stageInput(stage), 1);
    fillWallGhosts(this.problem.equations, this.wallGhosts[zone], this.stageInput(stage));
    this.reconstruction.run(this.stageInput(stage), zone, firstOrder);
  }

  update(stageIndex: number): void {
    const { clock, problem, variableCount, state, stageState, rates, rateSums } = this;
    if (!clock.active) return;
    const stage = INTEGRATORS[problem.integrator][stageIndex];
    const globalDt = clock.attemptDt / timeScale(problem);
    const input = this.stageInput(stageIndex);
    for (const { boundaryStates } of this.faceFluxes)
      boundaryStates?.takeStage(stageIndex, globalDt, clock.attempt > 0, input, this.faceValues);
    this.findRates(input, clock.time + (problem.isSteady ? 0 : stage.time * clock.attemptDt));
    if (stageIndex === 0 && clock.attempt === 0) this.firstOrder.fill(0);
    if (stageIndex === 0) this.lineSolver?.factor();
    if (this.lineSolver) return;
    const isLocal = hasLocalSteps(problem);
    if (stageIndex === 0) rateSums.fill(0);
    const [isAdmissible, stateOf] = [
      problem.equations.library.f64("is_admissible"),
      stateReader(problem.equations),
    ];
    for (let localIndex = 0; localIndex < this.domain.ownedCount; localIndex++) {
      const dt = isLocal ? clock.dtFactor * this.stableStep(state, localIndex) : globalDt;
      for (let at = localIndex * variableCount; at < (localIndex + 1) * variableCount; at++) {
        rateSums[at] += stage.accumulate * rates[at];
        const kept = stage.fromKept ? stage.fromKept * this.keptSums[at] : 0;
        this.change[at] = dt * (stage.fromSum * rateSums[at] + stage.fromRate * rates[at] + kept);
        stageState[at] = state[at] + this.change[at];
      }
      if (!isAdmissible(stateOf(stageState, localIndex))) this.fail(localIndex);
    }
    if (stage.keepsSum) this.keptSums.set(rateSums);
  }

  private correct(solver: LineSolver, stage: number): void {
    const { clock, problem, variableCount, state, stageState } = this;
    if (!clock.active) return;
    const [isAdmissible, stateOf] = [
      problem.equations.library.f64("is_admissible"),
      stateReader(problem.equations),
    ];
    solver.takeStage(stage, clock.dtFactor, this.change);
    for (let localIndex = 0, at = 0; localIndex < this.domain.ownedCount; localIndex++) {
      for (let i = 0; i < variableCount; i++, at++) stageState[at] = state[at] + this.change[at];
      if (!isAdmissible(stateOf(stageState, localIndex))) this.fail(localIndex);
    }
  }

  protected findOutflows(input: Float64Array, time: number): void {
    this.fillPeriodicGhosts(this.periodicSlots, this.faceValues.values, this.pointsPerSide);
    for (const faces of this.faceFluxes) faces.integrate(input, this.faceValues, time);
  }

  /** dU/dt = −(1/V) Σ ∫ F · n + S, from the latest face values. `time` is in the case's units. */
  private findRates(input: Float64Array, time: number): void {
    const { variableCount, rates, faceValues } = this;
    const { slotStart, outflows } = faceValues;
    this.findOutflows(input, time);
    this.sources?.find(input, faceValues, time);
    const sources = this.sources?.rates;
    for (
      let localIndex = 0, start = 0;
      localIndex < this.domain.ownedCount;
      localIndex++, start += variableCount
    ) {
      for (let i = 0; i < variableCount; i++) {
        let outflow = 0;
        for (let slot = slotStart[localIndex]; slot < slotStart[localIndex + 1]; slot++)
          outflow += outflows[slot * variableCount + i];
        rates[start + i] = -outflow / this.volumes[localIndex] + (sources ? sources[start + i] : 0);
      }
    }
  }

  /** Finds the next step's limit as `commit` does, but leaves the state as it is. */
  preview(): void {
    if (this.isAcceptable) this.clock.nextLimit = Math.min(this.clock.nextLimit, this.stagedLimit());
  }

  commit(): void {
    this.preview();
    if (!this.isAcceptable) return;
    const { problem, clock, state, stageState } = this;
    if (isAveraging(problem, clock.time))
      addStep(problem.equations, this.timeSums, [state, stageState], clock.attemptDt / timeScale(problem));
    state.set(stageState);
  }

  control(): void {
    this.clock.close();
  }

  async status(): Promise<EngineStatus> {
    const { step, time, dt, nextDt, retries, redoneCell, active, brokenCell } = this.clock;
    return { step, time, dt, nextDt, retries, redoneCell, active, brokenCell };
  }

  async readState(): Promise<Float64Array> {
    return this.state.slice(0, this.domain.ownedCount * this.variableCount);
  }

  async readResidual(): Promise<Float64Array> {
    this.findRates(this.state, this.clock.time);
    return this.rates.slice();
  }

  async readTotals(): Promise<Totals> {
    return totalsOf(this.problem, this.volumes, this.state, this.change);
  }

  async readCells(localIndices: Int32Array): Promise<Float64Array> {
    const { state, variableCount } = this;
    return Float64Array.from(
      [...localIndices].flatMap((localIndex) => [
        ...state.subarray(localIndex * variableCount, (localIndex + 1) * variableCount),
      ]),
    );
  }

  async readTroubled(): Promise<Uint8Array> {
    this.reconstructCurrent();
    return this.reconstruction.troubled.slice();
  }

  async readSidePressures(sides: Int32Array): Promise<Float64Array> {
    this.reconstructCurrent();
    return meanPressures(this.problem, this.faceValues, sides);
  }

  async readSideOutflows(sides: Int32Array): Promise<Float64Array> {
    const { state, variableCount, faceValues, domain, problem } = this;
    const rowOf = (values: Float64Array, row: number): Float64Array =>
      values.subarray(row * variableCount, (row + 1) * variableCount);
    this.reconstructCurrent();
    for (const faces of this.faceFluxes)
      if (faces.set.patch) faces.integrate(state, faceValues, this.clock.time);
    return Float64Array.from(
      [...sides].flatMap((side) => [
        ...rowOf(state, domain.localIndices[problem.mesh.sideCells[side]]),
        ...rowOf(faceValues.outflows, faceValues.slotOf(side)),
      ]),
    );
  }

  async readIntegrals(): Promise<number[][]> {
    const { volumes } = this;
    const means = await this.readMeans();
    const count = means.length / volumes.length;
    return Array.from({ length: integralCount(this.problem.reports) }, (_, k) =>
      wideSum(volumes.length, (localIndex) => volumes[localIndex] * means[localIndex * count + k]),
    );
  }

  async readMeans(): Promise<Float64Array> {
    const { problem, domain } = this;
    // That fills the ghosts.
    this.reconstructCurrent();
    const owned = domain.cells.subarray(0, domain.ownedCount);
    return reportedMeans(
      problem,
      problem.reports as Reports,
      this.blocks,
      owned,
      this.state,
      this.clock.time,
    );
  }

  async readFaceValues(sides: Int32Array): Promise<Float64Array> {
    const size = this.pointsPerSide * this.variableCount;
    const values = new Float64Array(sides.length * size);
    sides.forEach((side, row) => {
      const start = this.faceValues.slotOf(side) * size;
      values.set(this.faceValues.values.subarray(start, start + size), row * size);
    });
    return values;
  }

  async dispose(): Promise<void> {}

  private reconstructCurrent(): void {
    for (let zone = 0; zone < this.domain.zoneCount; zone++) this.reconstruct(0, zone);
  }

  private fillPeriodicGhosts(
    periodicGhosts: PeriodicGhost[] | undefined,
    values: Float64Array,
    count: number,
  ): void {
    if (periodicGhosts)
      fillPeriodicGhosts(
        this.problem.equations,
        this.domain.periodicGhosts?.transforms ?? [],
        periodicGhosts,
        values,
        count,
      );
  }

  private get isAcceptable(): boolean {
    return this.clock.active && this.clock.failedCell === Infinity;
  }

  /** The attempt is lost, but its later stages still need a state that they can work on. */
  private fail(localIndex: number): void {
    const start = localIndex * this.variableCount;
    this.stageState.set(this.state.subarray(start, start + this.variableCount), start);
    this.firstOrder[localIndex] = 1;
    this.clock.failedCell = Math.min(this.clock.failedCell, this.domain.cells[localIndex]);
  }

  private stagedLimit(): number {
    let limit = Infinity;
    for (let localIndex = 0; localIndex < this.domain.ownedCount; localIndex++)
      limit = Math.min(limit, this.stableStep(this.stageState, localIndex));
    return limit;
  }
}
