import {
  ACTIVATE_KERNEL,
  ARGUMENTS_PER_LIST,
  NO_LIST,
  withTaskAccess,
} from "../../../shaders/lib/active-blocks.wgsl.ts";
import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import { BLOCK } from "../../engine/layout/record-layout.ts";
import { hasTimedSources } from "../../scheme/sources/inputs.ts";
import type { Dispatch, GpuContext, RangeFields } from "../device/context.ts";
import type { Resource } from "../device/resources.ts";
import { wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import { type DependencyGraph, dependencyGraph } from "./dependency-graph.ts";
import type { TaskList, Tasks } from "./tasks.ts";

/** With this fraction of the tasks awake, the lists save less than they cost. */
const MAX_ACTIVE_FRACTION = 0.9;
/** The host looks at that fraction once in this many stages. */
const STAGES_PER_LOOK = 200;

/** One dispatch of a list of tasks. */
export interface Launch {
  tasks: TaskList;
  range: RangeFields;
  /** Workgroups for each task: 1, or the number of faces. */
  across?: number;
  bytes: number;
}

/**
 * Skips the tasks whose input has not changed since the state was loaded, as in uniform flow. Their results
 * from the first stage still stand in the tables, so no bit changes. A task that has woken stays awake.
 */
export class ActiveBlocks {
  readonly buffer: GPUBuffer;
  private readonly context: GpuContext;
  private readonly tasks: Tasks;
  private readonly isAllowed: boolean;
  private readonly graph: Omit<DependencyGraph, "words">;
  private readonly activity: Dispatch;
  private readonly arguments: GPUBuffer;
  private readonly readback: GPUBuffer;
  private readonly firstArguments: Uint32Array;
  private readonly filtered = new Map<Dispatch, Dispatch>();
  private readonly usesLists: boolean;

  isOn = false;
  private stages = 0;
  private nextLook = 0;
  private isListStale = false;

  constructor(workspace: Workspace, tasks: Tasks) {
    const { context } = workspace;
    // A source may set in at any time, in a block at rest.
    this.isAllowed = workspace.tuning.sleep !== "off" && !hasTimedSources(workspace.problem);
    const pageCount = wholeBlocks(workspace.domain.ownedCount) / BLOCK;
    const { words, ...graph } = this.isAllowed
      ? dependencyGraph(workspace, tasks)
      : { words: new Uint32Array(), pageCount, firstMoving: pageCount };
    this.context = context;
    this.tasks = tasks;
    this.graph = graph;
    this.usesLists = workspace.tuning.sleep === "lists";
    this.buffer = context.resources.buffer(4 * (graph.pageCount + 2 * tasks.count));
    this.firstArguments = Uint32Array.from(tasks.lists.flatMap(() => [1, 0, 1, 1, 0, 1]));
    this.arguments = context.resources.buffer(this.firstArguments.byteLength, GPUBufferUsage.INDIRECT);
    this.readback = context.resources.readback(this.arguments.size);
    const resources = {
      range: context.range(0, graph.pageCount, { list: tasks.count }),
      graph: context.resources.filledBuffer(words),
      activity: this.buffer,
      arguments: this.arguments,
    };
    this.activity = context.bind(ACTIVATE_KERNEL, resources, [wholeBlocks(graph.pageCount) / BLOCK, 1]);
  }

  /** The dispatch of all of a list's tasks. `enqueue` knows its twin, which takes only those that are awake. */
  bind(
    kernel: Kernel,
    resources: Record<string, Resource>,
    { tasks, range, across = 1, bytes }: Launch,
  ): Dispatch {
    const { context, usesLists } = this;
    const filtered = withTaskAccess(kernel, usesLists);
    const activeStart = this.graph.pageCount + (usesLists ? this.tasks.count : 0) + tasks.start;
    const [all, awake] = [NO_LIST, activeStart].map((list) => {
      const bound = {
        ...resources,
        activity: this.buffer,
        range: context.range(range.first, range.count, { ...range, list }),
      };
      return context.bind(filtered, bound, [across, tasks.count], bytes);
    });
    const first = ARGUMENTS_PER_LIST * tasks.index + (across > 1 ? 3 : 0);
    this.firstArguments[first] = across;
    this.filtered.set(
      all,
      usesLists ? { ...awake, indirect: { buffer: this.arguments, offset: 4 * first } } : awake,
    );
    return all;
  }

  /** The same for one workgroup that goes through all of the tasks itself. */
  bindOnce(
    kernel: Kernel,
    resources: Record<string, Resource>,
    { tasks, range }: Omit<Launch, "bytes">,
  ): Dispatch {
    const { context } = this;
    const asking = withTaskAccess(kernel, false);
    const [all, awake] = [NO_LIST, this.graph.pageCount + tasks.start].map((list) => {
      const bound = {
        ...resources,
        activity: this.buffer,
        range: context.range(range.first, range.count, { ...range, list }),
      };
      return context.bind(asking, bound, [1, 1]);
    });
    this.filtered.set(all, awake);
    return all;
  }

  /** For a new state: the next stage runs every task, and so finds what moves. */
  reset(): void {
    const { context, graph } = this;
    context.submit((encoder) => encoder.clearBuffer(this.buffer));
    const moving = new Uint32Array(graph.pageCount - graph.firstMoving).fill(1);
    context.resources.write(this.buffer, 4 * graph.firstMoving, moving);
    context.resources.write(this.arguments, 0, this.firstArguments);
    this.isOn = this.isAllowed;
    this.stages = 0;
    this.nextLook = STAGES_PER_LOOK;
  }

  enqueue(dispatches: readonly Dispatch[]): void {
    if (!this.isOn || this.stages === 0) {
      this.context.enqueue(dispatches);
      return;
    }
    if (this.isListStale) this.context.enqueue([this.activity]);
    this.isListStale = false;
    this.context.enqueue(dispatches.map((dispatch) => this.filtered.get(dispatch) ?? dispatch));
  }

  /** Call this once a stage's dispatches are queued, through the list of active blocks or not. */
  endStage(): void {
    this.stages++;
    this.isListStale = true;
  }

  /** The fraction of the blocks that a stage reconstructs. */
  async activeFraction(): Promise<number> {
    if (!this.isOn) return 1;
    const lists = this.tasks.reconstructions;
    const awake = await this.context.read(this.arguments, this.readback, (bytes) => {
      const words = new Uint32Array(bytes);
      return lists.reduce((sum, { index }) => sum + words[ARGUMENTS_PER_LIST * index + 1], 0);
    });
    return awake / lists.reduce((sum, { count }) => sum + count, 0);
  }

  /** Now and then, gives up the lists if nearly all is awake. */
  async review(): Promise<void> {
    if (!this.isOn || this.stages < this.nextLook) return;
    this.nextLook = this.stages + STAGES_PER_LOOK;
    this.isOn = (await this.activeFraction()) < MAX_ACTIVE_FRACTION;
  }
}
