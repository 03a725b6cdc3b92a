import {
  correctKernel,
  couplingTexels,
  factorKernel,
  inverseTexels,
  relaxKernel,
  resetKernel,
  rowTexels,
} from "../../../shaders/implicit/relax.wgsl.ts";
import type { ImplicitPhases } from "../../engine/engine.ts";
import { couplingsPerRow, ownedLines, type Row, rowMaker } from "../../engine/implicit/system.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Lines } from "../../scheme/implicit/lines.ts";
import type { Problem } from "../../scheme/problem.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import type { Dispatch } from "../device/context.ts";
import { ownedSpans, residualDispatches } from "../passes/update.ts";
import { MAX_ITEMS, storeRecord, TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Lines that one dispatch takes. Each workgroup has room for its first and longest line in every lane. */
interface Batch {
  lines: number[][];
  firstRows: number[];
  rowCount: number;
}

/** Single cells get batches of their own, and with them a simpler kernel. */
function batchesOf(lines: number[][], maxRows: number): Batch[] {
  const batches: Batch[] = [];
  for (let first = 0; first < lines.length; first += BLOCK) {
    const group = lines.slice(first, first + BLOCK);
    const rows = BLOCK * group[0].length;
    let batch = batches.at(-1);
    if (!batch || batch.rowCount + rows > maxRows || (rows === BLOCK && batch.lines[0].length > 1)) {
      batch = { lines: [], firstRows: [], rowCount: 0 };
      batches.push(batch);
    }
    for (const [lane, line] of group.entries()) {
      batch.lines.push(line);
      batch.firstRows.push(batch.rowCount + lane);
    }
    batch.rowCount += rows;
  }
  return batches;
}

function packRows(
  problem: Problem,
  { lines, firstRows, rowCount }: Batch,
  rowsOf: (line: number[]) => Row[],
): Uint32Array {
  const { dimension, viscosity } = problem.equations;
  const faceCount = couplingsPerRow(problem);
  const record = new Uint32Array(4 * rowTexels(problem, faceCount));
  const floats = new Float32Array(record.buffer);
  const table = new Uint32Array(rowCount * record.length);
  lines.forEach((line, index) => {
    rowsOf(line).forEach(({ localIndex, volume, surface, section, couplings }, place) => {
      record[0] = localIndex;
      floats.set([volume, surface, section], 1);
      for (let face = 0; face < faceCount; face++) {
        const { link, area, normal, inverseDistance } = couplings[face] ?? { ...couplings[0], area: 0 };
        const start = 4 * (1 + face * couplingTexels(problem));
        record[start] = link;
        floats.set([area, ...normal.slice(0, dimension), ...(viscosity ? [inverseDistance] : [])], start + 1);
      }
      storeRecord(table, firstRows[index] + place * BLOCK, record);
    });
  });
  return table;
}

/** The implicit method's linear system on the device. src/cpu/implicit/line-solver.ts states it plainly. */
export class DeviceLineSolver implements ImplicitPhases {
  /** δ, by local index. A kernel reads and writes it, so it is a buffer on every adapter. */
  readonly corrections: GPUBuffer;
  /** What follows the fluxes of the first stage, and of the others. */
  readonly preparations: Dispatch[][];
  private readonly workspace: Workspace;
  private readonly relaxations: Dispatch[][];
  private readonly corrects: Dispatch[][];

  constructor(workspace: Workspace, lines: Lines) {
    const { problem, domain, context, cells, clock, maxBytes } = workspace;
    const { resources } = context;
    const [faceCount, texels] = [couplingsPerRow(problem), stateTexels(problem)];
    this.workspace = workspace;
    this.corrections = resources.buffer(domain.cells.length * texels * TEXEL_BYTES);
    const shared = {
      current: cells.current,
      rates: resources.table(domain.ownedCount * texels),
      corrections: this.corrections,
    };

    const [perRow, perInverse] = [rowTexels(problem, faceCount), inverseTexels(problem)];
    const maxRows = Math.min(MAX_ITEMS, maxBytes / TEXEL_BYTES / Math.max(perRow, perInverse));
    const rowsOf = rowMaker(problem, lines, domain);
    const factor = factorKernel(problem, faceCount);
    const relax = [false, true].map((hasLongLines) => relaxKernel(problem, faceCount, hasLongLines));
    const factors: Dispatch[] = [];
    this.relaxations = ownedLines(lines, domain).map((ofColour) =>
      batchesOf(ofColour, maxRows).map((batch) => {
        const count = batch.lines.length;
        const bound = {
          ...shared,
          range: context.range(0, count),
          lines: resources.table(count),
          rows: resources.table(batch.rowCount * perRow),
          inverses: resources.table(batch.rowCount * perInverse),
        };
        bound.lines.write(
          0,
          Uint32Array.from(batch.lines.flatMap(({ length }, i) => [batch.firstRows[i], length, 0, 0])),
        );
        bound.rows.write(0, packRows(problem, batch, rowsOf));
        const bytes = batch.rowCount * (perRow + perInverse + 3 * texels) * TEXEL_BYTES;
        const groups: [number, number] = [wholeBlocks(count) / BLOCK, 1];
        factors.push(context.bind(factor, bound, groups, bytes));
        return context.bind(relax[Number(batch.lines[0].length > 1)], bound, groups, bytes);
      }),
    );
    const rates = residualDispatches(workspace, shared.rates);
    const resets = ownedSpans({ ownedCount: domain.cells.length }).map(({ start, count }) =>
      context.bind(resetKernel(problem), { ...shared, range: context.range(start, count) }, [
        wholeBlocks(count) / BLOCK,
        1,
      ]),
    );
    this.preparations = [
      [...rates, ...resets, ...factors],
      [...rates, ...resets],
    ];

    const tables = {
      ...shared,
      clock: clock.buffer,
      report: clock.report,
      flags: cells.flags,
      metrics: cells.metrics,
      firsts: resources.table(domain.ownedCount * texels),
    };
    this.corrects = INTEGRATORS.implicit.map((_, stage) =>
      ownedSpans(domain).map(({ start, count }) =>
        context.bind(
          correctKernel(problem, stage),
          { ...tables, range: context.range(start, count), sums: cells.rateSums, output: cells.staged },
          [wholeBlocks(count) / BLOCK, 1],
          3 * count * texels * TEXEL_BYTES,
        ),
      ),
    );
  }

  relax(colour: number): void {
    this.workspace.context.enqueue(this.relaxations[colour]);
  }

  correct(stage: number): void {
    this.workspace.context.enqueue(this.corrects[stage]);
  }
}
