import { controlKernel, TROUBLED } from "../../shaders/lib/clock.wgsl.ts";
import type { AdapterSummary, Clock } from "../engine/backend.ts";
import type { Domain } from "../engine/domain.ts";
import type { Engine, EngineStatus, Totals } from "../engine/engine.ts";
import { attemptStep } from "../engine/engine-backend.ts";
import { type Extras, joinBoundaryStates, loadExtras } from "../engine/extra-state.ts";
import type { OperatorSource } from "../engine/layout/operator-blocks.ts";
import { stateTexels } from "../engine/layout/record-layout.ts";
import { isAveraging } from "../engine/measure/time-sums.ts";
import type { Problem } from "../scheme/problem.ts";
import { ActiveBlocks } from "./activity/active-blocks.ts";
import { type FaceTasks, planTasks } from "./activity/tasks.ts";
import type { Dispatch } from "./device/context.ts";
import { PiecewiseReader } from "./device/piecewise-reader.ts";
import { profile } from "./device/profile.ts";
import type { Resource } from "./device/resources.ts";
import type { Texel } from "./device/selection.ts";
import { rowTexels, Selection } from "./device/selection.ts";
import { DeviceLineSolver } from "./implicit/line-solver.ts";
import type { SharedRecords } from "./operators/shared-records.ts";
import { uploadOperators } from "./operators/upload-operators.ts";
import { DeviceBoundaryState } from "./passes/boundary-state.ts";
import { periodicGhostDispatches } from "./passes/periodic-ghosts.ts";
import { reconstructDispatches } from "./passes/reconstruct.ts";
import { commitDispatches, residualDispatches, updateDispatches } from "./passes/update.ts";
import { DeviceReports } from "./reduce/reports.ts";
import { outflowTexels } from "./reduce/side-outflows.ts";
import { SidePressures, sideTexels } from "./reduce/side-pressures.ts";
import { TimeSums } from "./reduce/time-sums.ts";
import { ReproducibleSums } from "./reduce/totals.ts";
import { packStates, unpackStates } from "./tables/cell-tables.ts";
import { type Tuning, tuningFor } from "./tuning.ts";
import { createWorkspace, type Workspace } from "./workspace.ts";

export interface GpuOptions extends Partial<Tuning> {
  device: GPUDevice;
  adapter: AdapterSummary;
  /** Called once the engine is done with the device. */
  release?: () => void;
  /** The result of `sharedRecords`. */
  shared?: SharedRecords;
}

export async function createGpuEngine(
  problem: Problem,
  domain: Domain,
  source: OperatorSource,
  options: GpuOptions,
): Promise<GpuEngine> {
  const workspace = createWorkspace(
    problem,
    domain,
    options.device,
    // An implicit step reaches far beyond the stencils, by which blocks are woken.
    tuningFor(options.adapter, problem.lines ? { ...options, sleep: "off" } : options),
    options.shared,
  );
  try {
    // A mesh that is too large fails here, before the long part.
    await workspace.context.finish();
    const reducedCells = await uploadOperators(workspace, source);
    const engine = new GpuEngine(workspace, options, reducedCells);
    await workspace.context.finish();
    return engine;
  } catch (error) {
    workspace.context.resources.destroy();
    throw error;
  }
}

/** The method in WGSL and f32. Phases only queue their kernels; the clock and all decisions stay on the device. */
export class GpuEngine implements Engine {
  readonly kind = "gpu";
  readonly adapter: AdapterSummary;
  readonly domain: Domain;
  readonly pointsPerSide: number;
  readonly workspace: Workspace;
  readonly reducedCells: number;
  readonly activeBlocks: ActiveBlocks;
  readonly extras: Engine["extras"];
  readonly implicit: DeviceLineSolver | undefined;
  private readonly release: (() => void) | undefined;
  private readonly reconstructions: Dispatch[][][];
  private readonly updates: Dispatch[][];
  /** What the first stage does before it updates the cells. */
  private readonly fluxes: Dispatch[];
  private readonly boundaryFluxes: Dispatch[];
  private residuals: Dispatch[] | undefined;
  private readonly commits: Dispatch[];
  private readonly controls: Dispatch[];
  private readonly reader: PiecewiseReader;
  private readonly sums: ReproducibleSums;
  private readonly reports: DeviceReports | undefined;
  private readonly boundaryStates = new Map<FaceTasks, DeviceBoundaryState>();
  private readonly timeSums: TimeSums | undefined;
  private isAveraging = false;
  private readonly selections = new Map<string, Selection>();
  private readonly surfaces = new Map<string, SidePressures>();

  constructor(workspace: Workspace, { adapter, release }: GpuOptions, reducedCells: number) {
    const { context, clock, problem } = workspace;
    this.workspace = workspace;
    this.adapter = adapter;
    this.release = release;
    this.domain = workspace.domain;
    this.pointsPerSide = workspace.pointsPerSide;
    this.reducedCells = reducedCells;
    this.reader = new PiecewiseReader(context, workspace.maxBytes);
    const tasks = planTasks(workspace);
    this.activeBlocks = new ActiveBlocks(workspace, tasks);
    const periodicGhosts = periodicGhostDispatches(workspace);
    this.reconstructions = reconstructDispatches(workspace, tasks.reconstructions, this.activeBlocks).map(
      (zones, stage) => zones.map((dispatches) => [...periodicGhosts.states[stage], ...dispatches]),
    );
    for (const faces of tasks.fluxes) {
      if (faces.layout.set.patch?.isNonReflecting)
        this.boundaryStates.set(faces, new DeviceBoundaryState(workspace, faces, this.reader));
    }
    this.implicit = problem.lines && new DeviceLineSolver(workspace, problem.lines);
    const { fluxes, boundaryFluxes, updates } = updateDispatches(
      workspace,
      tasks,
      this.activeBlocks,
      this.boundaryStates,
      this.implicit?.preparations,
    );
    this.fluxes = [...periodicGhosts.sides, ...fluxes];
    this.boundaryFluxes = boundaryFluxes;
    this.updates = updates.map((dispatches) => [...periodicGhosts.sides, ...dispatches]);
    this.commits = commitDispatches(workspace);
    this.controls = [
      context.bind(controlKernel(problem), { clock: clock.buffer, report: clock.report }, [1, 1]),
    ];

    this.sums = new ReproducibleSums(workspace);
    this.reports = problem.reports && new DeviceReports(workspace, problem.reports, this.sums, this.reader);
    this.timeSums = problem.averageFrom === undefined ? undefined : new TimeSums(workspace, this.reader);
    this.extras = {
      timeSums: this.timeSums,
      boundaryState: joinBoundaryStates(problem, [...this.boundaryStates.values()]),
    };
  }

  get deviceBytes(): number {
    return this.workspace.context.resources.bytes;
  }

  /** Writing and compiling the shaders. Software adapters compile further at the first step. */
  get compileSeconds(): number {
    return this.workspace.context.compileSeconds;
  }

  /** What a stage must read and write, counting each texel once: gathers that meet again hit the cache. */
  get bytesPerCellStage(): number {
    const bytes = this.attemptDispatches().reduce((sum, dispatch) => sum + dispatch.bytes, 0);
    return bytes / this.updates.length / this.domain.ownedCount;
  }

  /** Counting those that a step has once. */
  get dispatchesPerStage(): number {
    return this.attemptDispatches().length / this.updates.length + Number(this.activeBlocks.isOn);
  }

  load(state: Float64Array, extras: Extras = {}): void {
    const { context, clock, cells, problem } = this.workspace;
    clock.write({ is_running: 1 });
    // A state that was loaded and never started has left its limit.
    clock.impose({ failedCell: Infinity, limit: Infinity });
    this.clearFlags();
    cells.staged.write(0, packStates(problem, state));
    context.submit((encoder) => encoder.clearBuffer(cells.rateSums));
    loadExtras(this, extras);
    this.activeBlocks.reset();
    context.enqueue(this.commits);
  }

  start(clock: Clock, lastStep: number, until: number): void {
    this.isAveraging = isAveraging(this.workspace.problem, clock.time);
    this.workspace.clock.start(clock, lastStep, until);
    this.control();
  }

  reconstruct(stage: number, zone: number): void {
    this.activeBlocks.enqueue(this.reconstructions[Math.min(stage, 1)][zone]);
  }

  update(stage: number): void {
    this.activeBlocks.enqueue(this.updates[stage]);
    this.activeBlocks.endStage();
  }

  commit(): void {
    if (this.timeSums && this.isAveraging) this.workspace.context.enqueue(this.timeSums.dispatches);
    this.workspace.context.enqueue(this.commits);
  }

  control(): void {
    this.workspace.context.enqueue(this.controls);
  }

  async status(): Promise<EngineStatus> {
    await this.activeBlocks.review();
    return this.workspace.clock.status();
  }

  readState(): Promise<Float64Array> {
    return this.readStates(this.workspace.cells.current);
  }

  readResidual(): Promise<Float64Array> {
    this.residuals ??= residualDispatches(this.workspace);
    this.activeBlocks.enqueue([...this.fluxes, ...this.residuals]);
    return this.readStates(this.workspace.cells.rateSums);
  }

  private async readStates(source: Resource): Promise<Float64Array> {
    const { problem, domain } = this.workspace;
    const { variableCount } = problem.equations;
    const states = new Float64Array(domain.ownedCount * variableCount);
    await this.reader.read(source, domain.ownedCount, stateTexels(problem), (bytes, first, count) =>
      states.set(unpackStates(problem, bytes, count), first * variableCount),
    );
    return states;
  }

  readTotals(): Promise<Totals> {
    return this.sums.read();
  }

  readCells(localIndices: Int32Array): Promise<Float64Array> {
    const { problem, cells } = this.workspace;
    return this.readSelected("cells", localIndices, (localIndex) =>
      rowTexels(cells.current, localIndex, stateTexels(problem)),
    );
  }

  /** The states at some texels for each item. The way to them is kept under `name`. */
  private readSelected(
    name: string,
    items: Int32Array,
    texelsOf: (item: number) => Texel[],
  ): Promise<Float64Array> {
    const { context, problem } = this.workspace;
    const key = `${name} ${items}`;
    const selection = this.selections.get(key) ?? new Selection(context, [...items].flatMap(texelsOf));
    this.selections.set(key, selection);
    const count = (items.length * texelsOf(items[0]).length) / stateTexels(problem);
    return selection.read((bytes) => unpackStates(problem, bytes, count));
  }

  readIntegrals(): Promise<number[][]> {
    return this.reportsOfCurrent().readIntegrals();
  }

  readMeans(): Promise<Float64Array> {
    return this.reportsOfCurrent().readMeans();
  }

  private reportsOfCurrent(): DeviceReports {
    // That fills the ghosts.
    this.workspace.context.enqueue(this.reconstructions[0].flat());
    return this.reports as DeviceReports;
  }

  /** Leaves `TROUBLED` in the marks of the cells that leave the large stencil in the current state. */
  flagTroubled(): void {
    const { context, clock } = this.workspace;
    this.clearFlags();
    clock.write({ is_inspecting: 1 });
    context.enqueue(this.reconstructions[0].flat());
    clock.write({ is_inspecting: 0 });
  }

  async readTroubled(): Promise<Uint8Array> {
    const { cells, domain } = this.workspace;
    this.flagTroubled();
    const troubled = new Uint8Array(domain.ownedCount);
    // Four marks make a texel.
    await this.reader.read(cells.flags, Math.ceil(troubled.length / 4), 1, (bytes, first) => {
      const flags = new Uint32Array(bytes);
      const part = troubled.subarray(4 * first, 4 * first + flags.length);
      for (let i = 0; i < part.length; i++) part[i] = flags[i] === TROUBLED ? 1 : 0;
    });
    return troubled;
  }

  readSidePressures(sides: Int32Array): Promise<Float64Array> {
    const key = sides.join();
    const surface = this.surfaces.get(key) ?? new SidePressures(this.workspace, sides);
    this.surfaces.set(key, surface);
    this.workspace.context.enqueue(this.reconstructions[0].flat());
    return surface.read();
  }

  readSideOutflows(sides: Int32Array): Promise<Float64Array> {
    this.workspace.context.enqueue([...this.reconstructions[0].flat(), ...this.boundaryFluxes]);
    return this.readSelected("outflows", sides, (side) => outflowTexels(this.workspace, side));
  }

  readFaceValues(sides: Int32Array): Promise<Float64Array> {
    return this.readSelected("points", sides, (side) => sideTexels(this.workspace, side));
  }

  /** Makes this many attempts from where `start` left off, and gives each kernel's seconds per attempt. */
  profile(attempts: number): Promise<Record<string, number>> {
    const { context, problem } = this.workspace;
    return profile(context, () => context.record(() => attemptStep(problem, this)), attempts);
  }

  async dispose(): Promise<void> {
    this.workspace.context.resources.destroy();
    this.release?.();
  }

  private attemptDispatches(): Dispatch[] {
    const stages = this.updates.map((update, stage) => [
      ...this.reconstructions[Math.min(stage, 1)].flat(),
      ...update,
    ]);
    return [...stages.flat(), ...this.commits, ...this.controls];
  }

  private clearFlags(): void {
    this.workspace.context.submit((encoder) => encoder.clearBuffer(this.workspace.cells.flags));
  }
}
