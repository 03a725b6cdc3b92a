import {
  CELLS_PER_GROUP,
  DIGIT_BITS,
  DIGITS,
  LOWEST_POWER,
  type Reduction,
  reductionKernel,
  totalsOf,
} from "../../../shaders/reduce/totals.wgsl.ts";
import type { Totals } from "../../engine/engine.ts";
import type { Problem } from "../../scheme/problem.ts";
import { cellVolume } from "../../scheme/time/step-bounds.ts";
import type { Resource } from "../device/resources.ts";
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

/** Reduces a domain's cells on the device, to a few hundred words. */
export class ReproducibleSums {
  private readonly workspace: Workspace;
  private readonly endings: GPUBuffer;
  private readonly totals: () => Promise<number[][]>;

  constructor(workspace: Workspace) {
    const { problem, domain, context, cells, chunks } = workspace;
    const rows = { name: "volume endings", words: 1, write: volumeEndings };
    this.workspace = workspace;
    this.endings = context.resources.filledBuffer(
      chunks.rowsOf(rows, { start: 0, count: domain.ownedCount }),
    );
    this.totals = this.bind(totalsOf(problem), { current: cells.current, change: cells.rateSums });
  }

  async read(): Promise<Totals> {
    const rows = await this.totals();
    const { length } = this.workspace.problem.equations.totals;
    return { totals: rows.slice(0, length), squaredChanges: rows.slice(length) };
  }

  /** Returns what gives each term's parts. They are NaN if some cell is not valid. */
  bind(reduction: Reduction, tables: Record<string, Resource>, first = 0): () => Promise<number[][]> {
    const { problem, domain, context, cells, clock } = this.workspace;
    const { terms } = reduction;
    const sums = context.resources.buffer(8 * DIGITS * (terms.length + 1));
    const readback = context.resources.readback(sums.size);
    const range = context.range(first, domain.ownedCount);
    const resources = {
      range,
      clock: clock.buffer,
      volume_endings: this.endings,
      sums,
      metrics: cells.metrics,
      ...tables,
    };
    const dispatch = context.bind(reductionKernel(problem, reduction), resources, [
      Math.ceil(domain.ownedCount / CELLS_PER_GROUP),
      1,
    ]);
    return () => {
      context.submit((encoder) => encoder.clearBuffer(sums));
      context.enqueue([dispatch]);
      return context.read(sums, readback, (bytes) => {
        const slots = Array.from(new BigInt64Array(bytes), Number);
        const rows = terms.map(({ kind }, row) =>
          kind === "least"
            ? [fromDescending(slots[row * DIGITS])]
            : slots
                .slice(row * DIGITS, (row + 1) * DIGITS)
                .map((digit, i) => digit * 2 ** (LOWEST_POWER + DIGIT_BITS * i)),
        );
        return slots[terms.length * DIGITS] === 0 ? rows : rows.map((parts) => parts.fill(NaN));
      });
    };
  }
}
