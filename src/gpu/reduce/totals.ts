import {
  CELLS_PER_GROUP,
  DIGIT_BITS,
  DIGITS,
  LOWEST_POWER,
  sumRows,
  totalsKernel,
} from "../../../shaders/reduce/totals.wgsl.ts";
import type { Totals } from "../../engine/engine.ts";
import { residualGroups } from "../../engine/measure/residual-groups.ts";
import type { Problem } from "../../scheme/problem.ts";
import { cellVolume } from "../../scheme/time/step-bounds.ts";
import type { Dispatch } from "../device/context.ts";
import type { Workspace } from "../workspace.ts";

/** Undoes the kernel's `descending`. */
function fromDescending(key: number): number {
  return new Float32Array(Uint32Array.of(key >>> 31 ? key : key ^ 0x7fffffff).buffer)[0];
}

/** Bits 16 to 47 of the 52 in each volume's fraction. The kernel finds those before them by itself. */
function volumeEndings(problem: Problem, cells: Int32Array): Uint32Array {
  const bits = new DataView(new ArrayBuffer(8));
  return new Uint32Array(cells.length).map((_, index) => {
    bits.setFloat64(0, cellVolume(problem, cells[index]));
    return (bits.getUint32(0) << 27) + Math.round(bits.getUint32(4) / 32);
  });
}

/** The equations' totals over a domain, reduced on the device to a few hundred words. */
export class ReproducibleSums {
  private readonly workspace: Workspace;
  private readonly slots: GPUBuffer;
  private readonly readback: GPUBuffer;
  private readonly dispatch: Dispatch;

  constructor(workspace: Workspace) {
    const { problem, domain, context, cells, clock } = workspace;
    this.workspace = workspace;
    this.slots = context.resources.buffer(8 * DIGITS * sumRows(problem));
    this.readback = context.resources.readback(this.slots.size);
    const resources = {
      range: context.range(0, domain.ownedCount),
      clock: clock.buffer,
      volume_endings: context.resources.filledBuffer(
        workspace.chunks.rowsOf(
          { name: "volume endings", words: 1, write: volumeEndings },
          { start: 0, count: domain.ownedCount },
        ),
      ),
      sums: this.slots,
      metrics: cells.metrics,
      current: cells.current,
      change: workspace.cells.rateSums,
    };
    const groups = Math.ceil(domain.ownedCount / CELLS_PER_GROUP);
    this.dispatch = context.bind(totalsKernel(problem), resources, [groups, 1]);
  }

  read(): Promise<Totals> {
    const { context, problem } = this.workspace;
    const { totals } = problem.equations;
    context.submit((encoder) => encoder.clearBuffer(this.slots));
    context.enqueue([this.dispatch]);
    return context.read(this.slots, this.readback, (bytes) => {
      const slots = Array.from(new BigInt64Array(bytes), Number);
      const isValid = slots[(sumRows(problem) - 1) * DIGITS] === 0;
      const sum = (row: number): number[] =>
        slots
          .slice(row * DIGITS, (row + 1) * DIGITS)
          .map((digit, i) => (isValid ? digit * 2 ** (LOWEST_POWER + DIGIT_BITS * i) : NaN));
      const least = (row: number): number[] => [isValid ? fromDescending(slots[row * DIGITS]) : NaN];
      return {
        totals: totals.map(({ kind }, row) => (kind === "least" ? least(row) : sum(row))),
        squaredChanges: residualGroups(problem).map((_, group) => sum(totals.length + group)),
      };
    });
  }
}
