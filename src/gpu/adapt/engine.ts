import { metricsTexels } from "../../../shaders/update/update.wgsl.ts";
import type { GridEngine } from "../../adapt/backend.ts";
import type { Filling } from "../../adapt/filling.ts";
import { Forest } from "../../adapt/forest.ts";
import { Grid } from "../../adapt/grid.ts";
import { Halo } from "../../adapt/halo.ts";
import { leafProblem } from "../../adapt/leaf-problem.ts";
import { DeviceError } from "../../common/errors.ts";
import { sortedIndex } from "../../engine/ghosts/wall.ts";
import { stateTexels } from "../../engine/layout/record-layout.ts";
import type { AdaptiveProblem } from "../../scheme/problem.ts";
import type { Dispatch } from "../device/context.ts";
import type { Table } from "../device/resources.ts";
import { GpuEngine, type GpuOptions } from "../engine.ts";
import { wallGhostDispatches } from "../passes/wall-ghosts.ts";
import { cellTablesWith, metricsRows } from "../tables/cell-tables.ts";
import type { Workspace } from "../workspace.ts";
import { LeafChunks } from "./leaf-chunks.ts";
import { LeafRows } from "./leaf-rows.ts";
import { fillDispatches, ghostDispatches, jumpDispatches, stencilTables } from "./level-passes.ts";
import { Toolkit } from "./toolkit.ts";

/** Its problem has the cells on the boundary alone: all else comes from templates and from `rows`. */
function leafWorkspace(toolkit: Toolkit, halo: Halo<Uint32Array>, rows: LeafRows, staged?: Table): Workspace {
  const { context, clock, maxBytes, tuning } = toolkit;
  const { grid, boundary: problem, wallGhosts } = halo;
  const domain = grid.domain();
  const words = 4 * metricsTexels(problem);
  const metrics = rows.of(
    { name: "metrics", words, write: metricsRows },
    { start: 0, count: grid.cellCount },
  );
  for (let cell = 0; cell < grid.cellCount; cell++) metrics[words * cell + 2] = cell;
  const chunks = new LeafChunks(toolkit, halo, domain, rows);
  const workspace = {
    problem,
    domain,
    context,
    clock,
    cells: cellTablesWith(problem, metrics, halo.localCount, context.resources, staged),
    chunks,
    pointsPerSide: chunks.chunks[0].layout.pointsPerSide,
    maxBytes,
    tuning,
    shared: undefined,
    wallGhosts,
  };
  chunks.levels = {
    states: ghostDispatches(toolkit, workspace, halo),
    ...jumpDispatches(toolkit, workspace, chunks),
  };
  return workspace;
}

/** The device's engine on one grid. It takes over the tables and the kernels of the last. */
export class GpuGridEngine extends GpuEngine implements GridEngine {
  readonly halo: Halo<Uint32Array>;
  readonly maxCells: number;
  readonly toolkit: Toolkit;
  private readonly rows: LeafRows;
  private sharpness: { sharpest: GPUBuffer; readback: GPUBuffer; dispatches: Dispatch[] } | undefined;

  static async onRoots(problem: AdaptiveProblem, options: GpuOptions): Promise<GpuGridEngine> {
    const forest = new Forest(problem);
    const toolkit = new Toolkit(forest, options);
    try {
      if (problem.mesh.cellCount > toolkit.maxCells)
        throw new DeviceError(
          `This device can adapt a mesh of up to ${toolkit.maxCells} cells, not ${problem.mesh.cellCount}. Start from a coarser one.`,
        );
      const engine = new GpuGridEngine(toolkit, new Halo(new Grid(forest, () => false), toolkit.fitter));
      await toolkit.context.finish();
      return engine;
    } catch (error) {
      toolkit.destroy();
      throw error;
    }
  }

  private constructor(toolkit: Toolkit, halo: Halo<Uint32Array>, earlier?: LeafRows, staged?: Table) {
    const rows = new LeafRows(halo.grid, earlier);
    toolkit.context.submit();
    toolkit.context.resources.recycle(staged);
    const reducedCells = halo.operators.reduce((sum, tile) => sum + tile.reducedCells, 0);
    super(leafWorkspace(toolkit, halo, rows, staged), toolkit.options, reducedCells);
    this.toolkit = toolkit;
    this.halo = halo;
    this.rows = rows;
    this.maxCells = toolkit.maxCells;
  }

  get deviceBytes(): number {
    return this.toolkit.bytes;
  }

  readSharpness(): Promise<Float32Array> {
    const { workspace, toolkit } = this;
    const { context, chunks, cells } = workspace;
    const { leaves, runs } = this.halo.grid;
    this.sharpness ??= (() => {
      const sharpest = context.resources.buffer(4 * leaves.length);
      const dispatches = chunks.chunks.map((chunk, run) => {
        const tables = {
          ...stencilTables(workspace, chunk, leaves.indexOf(runs[run].leaves[0])),
          input: cells.current,
          sharpest,
        };
        return context.bind(toolkit.kinds[chunk.kind].kernels.sharpness, tables, [chunk.blockCount, 1]);
      });
      return { sharpest, readback: context.resources.readback(sharpest.size), dispatches };
    })();
    const { sharpest, readback, dispatches } = this.sharpness;
    context.submit((encoder) => encoder.clearBuffer(sharpest));
    context.enqueue([...(chunks.levels?.states[0] ?? []), ...dispatches]);
    return context.read(sharpest, readback, (bytes) => new Float32Array(bytes, 0, leaves.length).slice());
  }

  movedTo(grid: Grid, transfer?: Filling): GpuGridEngine {
    const { toolkit, workspace } = this;
    const halo = new Halo(grid, toolkit.fitter);
    const staged = toolkit.context.resources.table(halo.localCount * stateTexels(workspace.problem));
    if (transfer) {
      const [fills] = fillDispatches(toolkit, workspace, transfer, [workspace.cells.current], staged);
      toolkit.context.enqueue([...wallGhostDispatches(workspace)[0][0], ...fills]);
    }
    return new GpuGridEngine(toolkit, halo, this.rows, staged);
  }

  readSidePressures(sides: Int32Array): Promise<Float64Array> {
    return super.readSidePressures(this.onBoundary(sides));
  }

  readSideOutflows(sides: Int32Array): Promise<Float64Array> {
    return super.readSideOutflows(this.onBoundary(sides));
  }

  readFaceValues(sides: Int32Array): Promise<Float64Array> {
    return super.readFaceValues(this.onBoundary(sides));
  }

  async dispose(): Promise<void> {
    this.toolkit.destroy();
    await super.dispose();
  }

  /** From sides of all the leaves to the same ones of those on the boundary. */
  private onBoundary(sides: Int32Array): Int32Array {
    const { boundary, boundaryIndices, grid } = this.halo;
    const { sideCells, cellSideStart } = leafProblem(grid).mesh;
    return sides.map(
      (side) =>
        boundary.mesh.cellSideStart[sortedIndex(boundaryIndices, sideCells[side])] +
        side -
        cellSideStart[sideCells[side]],
    );
  }
}
