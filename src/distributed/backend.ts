import type {
  AdapterSummary,
  Advance,
  Backend,
  Clock,
  Measures,
  PartitionSummary,
} from "../engine/backend.ts";
import { reducedOrderNotices, toCells, toLocal } from "../engine/engine-backend.ts";
import { type ExtraName, type Extras, extraLayout } from "../engine/extra-state.ts";
import { combinePartials } from "../engine/measure/measure.ts";
import type { Problem } from "../scheme/problem.ts";
import type { RankGroup } from "./leader.ts";
import { type GraphPartitioner, partitionCells } from "./partition.ts";
import type { DeviceChoice, RankReport } from "./rank.ts";

export interface DistributedOptions extends DeviceChoice {
  byGraph?: GraphPartitioner;
}

/** On rank 0, while the other ranks serve. */
export async function createDistributedBackend(
  group: RankGroup,
  problem: Problem,
  { backend, adapter, byGraph }: DistributedOptions,
): Promise<Backend> {
  const { method, owners } = partitionCells(problem, group.size, byGraph);
  const reports = await group.open({ problem, owners, backend, adapter });
  return new DistributedBackend(group, problem, method, reports);
}

function adapterNotices(reports: RankReport[]): string[] {
  const names = new Set(reports.map(({ adapter }) => adapter?.name));
  if (names.size === 1) return [];
  return [
    `The ranks use different adapters (${[...names].join("; ")}). ` +
      "All wait for the slowest, and the last digits depend on the partition.",
  ];
}

/** Looks to the time loop like one device that holds the whole mesh. */
class DistributedBackend implements Backend {
  readonly kind: "gpu" | "cpu";
  readonly adapter: AdapterSummary | null;
  readonly deviceBytes: number;
  readonly notices: readonly string[];
  readonly partition: PartitionSummary;
  private readonly group: RankGroup;
  private readonly problem: Problem;
  private readonly cellsByRank: Int32Array[];

  constructor(group: RankGroup, problem: Problem, method: PartitionSummary["method"], reports: RankReport[]) {
    const total = (name: "deviceBytes" | "reducedCells"): number =>
      reports.reduce((sum, report) => sum + report[name], 0);
    this.group = group;
    this.problem = problem;
    this.cellsByRank = reports.map(({ cells }) => cells);
    this.kind = reports[0].kind;
    this.adapter = reports[0].adapter;
    this.deviceBytes = total("deviceBytes");
    this.notices = [
      ...new Set(reports.flatMap(({ notices }) => notices)),
      ...adapterNotices(reports),
      ...reducedOrderNotices(problem, total("reducedCells")),
    ];
    this.partition = {
      method,
      cells: reports.map(({ cells }) => cells.length),
      deviceBytes: reports.map(({ deviceBytes }) => deviceBytes),
      haloBytesPerStage: reports.map(({ haloBytes }) => haloBytes),
    };
  }

  async load(state: Float64Array, { step, time }: Clock, extras: Extras = {}): Promise<void> {
    await this.group.call("load", (rank) => {
      const cells = this.cellsByRank[rank];
      return [{ step, time }, ...toLocal(this.problem, { cells, ownedCount: cells.length }, state, extras)];
    });
  }

  async advance(steps: number, until: number): Promise<Advance> {
    return (await this.group.call("advance", () => [steps, until]))[0];
  }

  async read(): Promise<Float64Array> {
    const length = this.problem.mesh.cellCount * this.problem.equations.variableCount;
    return this.assemble(await this.group.call("read", () => []), new Float64Array(length));
  }

  async readExtra(name: ExtraName): Promise<Float64Array> {
    const { variableCount, length } = extraLayout(this.problem, name);
    const parts = await this.group.call("readExtra", () => [name]);
    return variableCount
      ? this.assemble(parts, new Float64Array(length))
      : parts.reduce((whole, part) => whole.map((value, i) => value || part[i]));
  }

  async residual(): Promise<Float64Array> {
    const length = this.problem.mesh.cellCount * this.problem.equations.variableCount;
    return this.assemble(await this.group.call("residual", () => []), new Float64Array(length));
  }

  async troubled(): Promise<Uint8Array> {
    const troubled = await this.group.call("troubled", () => []);
    return this.assemble(troubled, new Uint8Array(this.problem.mesh.cellCount));
  }

  async measure(
    cells: Int32Array,
    sides: Int32Array,
    flowSides: Int32Array = new Int32Array(),
  ): Promise<Measures> {
    return combinePartials(this.problem, await this.group.call("measure", () => [cells, sides, flowSides]));
  }

  async means(): Promise<Float64Array> {
    const parts = await this.group.call("means", () => []);
    return this.assemble(parts, new Float64Array(parts.reduce((sum, { length }) => sum + length, 0)));
  }

  dispose(): Promise<void> {
    return this.group.close();
  }

  private assemble<T extends Float64Array | Uint8Array>(parts: T[], whole: T): T {
    const variableCount = whole.length / this.problem.mesh.cellCount;
    for (const [rank, rows] of parts.entries()) toCells(this.cellsByRank[rank], rows, variableCount, whole);
    return whole;
  }
}
