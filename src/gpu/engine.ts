import { controlKernel, TROUBLED } from "../../shaders/clock.wgsl.ts";
import type { AdapterSummary, Clock } from "../discretisation/backend.ts";
import type { Domain } from "../discretisation/domain.ts";
import type { Engine, EngineStatus } from "../discretisation/engine.ts";
import type { OperatorSource } from "../discretisation/operator-blocks.ts";
import type { Problem } from "../discretisation/problem.ts";
import { packStates, unpackStates } from "./cell-tables.ts";
import type { Dispatch } from "./context.ts";
import { TEXEL_BYTES } from "./interleave.ts";
import { profile } from "./profile.ts";
import { reconstructDispatches } from "./reconstruct-dispatches.ts";
import type { Table } from "./resources.ts";
import { Selection } from "./selection.ts";
import { commitDispatches, updateDispatches } from "./update-dispatches.ts";
import { createWorkspace, uploadOperators, type Workspace, type WorkspaceOptions } from "./workspace.ts";

export interface GpuOptions extends Partial<WorkspaceOptions> {
  device: GPUDevice;
  adapter: AdapterSummary;
  /** Called once the engine is done with the device. */
  release?: () => void;
}

export async function createGpuEngine(
  problem: Problem,
  domain: Domain,
  source: OperatorSource,
  options: GpuOptions,
): Promise<GpuEngine> {
  // llvmpipe reads storage buffers one lane and one word at a time, and textures several times faster.
  const storage = options.storage ?? (/llvmpipe/i.test(options.adapter.name) ? "texture" : "buffer");
  // Software adapters run both sides of a branch, so for them the test is only a cost.
  const skipsUniformCells = options.skipsUniformCells ?? !options.adapter.software;
  const workspace = createWorkspace(problem, domain, options.device, {
    ...options,
    storage,
    skipsUniformCells,
  });
  try {
    // A mesh that is too large fails here, before the long part.
    await workspace.context.finish();
    const engine = new GpuEngine(workspace, options);
    engine.reducedCells = await uploadOperators(workspace, source);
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
  reducedCells = 0;
  private readonly release: (() => void) | undefined;
  private readonly reconstructions: Dispatch[][][];
  private readonly updates: Dispatch[][];
  private readonly commits: Dispatch[];
  private readonly controls: Dispatch[];
  private readonly readback: GPUBuffer;
  private readonly selections = new Map<string, Selection>();

  constructor(workspace: Workspace, { adapter, release }: GpuOptions) {
    const { context, clock, problem } = workspace;
    this.workspace = workspace;
    this.adapter = adapter;
    this.release = release;
    this.domain = workspace.domain;
    this.pointsPerSide = workspace.pointsPerSide;
    this.reconstructions = reconstructDispatches(workspace);
    this.updates = updateDispatches(workspace);
    this.commits = commitDispatches(workspace);
    this.controls = [
      context.bind(controlKernel(problem), { clock: clock.buffer, report: clock.report }, [1, 1]),
    ];
    this.readback = context.resources.readback(workspace.cells.current.texels * TEXEL_BYTES);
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

  load(state: Float64Array): void {
    const { context, clock, cells, problem } = this.workspace;
    clock.write({ is_running: 1 });
    this.clearMarks();
    cells.staged.write(0, packStates(problem, state));
    if (problem.steady) this.changeTable().write(0, packStates(problem, new Float64Array(state.length)));
    context.enqueue(this.commits);
  }

  start(clock: Clock, lastStep: number, until: number): void {
    this.workspace.clock.start(clock, lastStep, until);
    this.control();
  }

  reconstruct(stage: number, zone: number): void {
    this.workspace.context.enqueue(this.reconstructions[Math.min(stage, 1)][zone]);
  }

  update(stage: number): void {
    this.workspace.context.enqueue(this.updates[stage]);
  }

  commit(): void {
    this.workspace.context.enqueue(this.commits);
  }

  control(): void {
    this.workspace.context.enqueue(this.controls);
  }

  status(): Promise<EngineStatus> {
    return this.workspace.clock.status();
  }

  readState(): Promise<Float64Array> {
    return this.readStates(this.workspace.cells.current);
  }

  readChange(): Promise<Float64Array> {
    return this.readStates(this.changeTable());
  }

  readTroubled(): Promise<Uint8Array> {
    const { context, clock, cells } = this.workspace;
    this.clearMarks();
    clock.write({ is_inspecting: 1 });
    context.enqueue(this.reconstructions[0].flat());
    clock.write({ is_inspecting: 0 });
    return context.read(cells.marks, this.readback, (bytes) => {
      const marks = new Uint32Array(bytes);
      return new Uint8Array(this.domain.ownedCount).map((_, place) => (marks[place] === TROUBLED ? 1 : 0));
    });
  }

  readFaceValues(sides: Int32Array): Promise<Float64Array> {
    const { context, chunks, problem } = this.workspace;
    const key = sides.join();
    const texels = (side: number) =>
      chunks
        .pointTexels(side)
        .map((index) => ({ table: chunks.sideTables[chunks.tablesOf(side)].points, index }));
    const selection = this.selections.get(key) ?? new Selection(context, [...sides].flatMap(texels));
    this.selections.set(key, selection);
    return selection.read((bytes) => unpackStates(problem, bytes, sides.length * this.pointsPerSide));
  }

  /** Makes this many attempts from where `start` left off, and gives each kernel's seconds per attempt. */
  profile(attempts: number): Promise<Record<string, number>> {
    return profile(this.workspace.context, this.attemptDispatches(), attempts);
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

  /** The last stage of a steady run writes its change in place of the sum of rates. */
  private changeTable(): Table {
    return this.workspace.cells.rateSums[(this.updates.length - 1) % 2];
  }

  private clearMarks(): void {
    this.workspace.context.submit((encoder) => encoder.clearBuffer(this.workspace.cells.marks));
  }

  private readStates(table: Table): Promise<Float64Array> {
    const { context, problem } = this.workspace;
    return context.read(table, this.readback, (bytes) =>
      unpackStates(problem, bytes, this.domain.ownedCount),
    );
  }
}
