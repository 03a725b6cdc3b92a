import { BLOCK } from "../../../shaders/lib/bindings.wgsl.ts";
import { SLICE_KERNEL } from "../../../shaders/lib/gather.wgsl.ts";
import { TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { GpuContext } from "./context.ts";
import type { Resource } from "./resources.ts";

/** Long enough to hide the wait for each piece, and far below the least `maxBufferSize` that WebGPU allows. */
const PIECE_BYTES = 2 ** 22;

/** Reads tables of any size through two small buffers, which last only as long as the read. */
export class PiecewiseReader {
  private readonly context: GpuContext;
  private readonly pieceBytes: number;
  private readonly range: GPUBuffer;

  constructor(context: GpuContext, maxBytes: number) {
    this.context = context;
    this.pieceBytes = Math.min(PIECE_BYTES, maxBytes);
    this.range = context.range(0, 0);
  }

  /** Lends `use` the first `rows` rows of `source`, some at a time. The bytes may go on past those rows. */
  async read(
    source: Resource,
    rows: number,
    rowTexels: number,
    use: (bytes: ArrayBuffer, firstRow: number, count: number) => void,
  ): Promise<void> {
    const { context, range } = this;
    const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
    const rowBytes = rowTexels * TEXEL_BYTES;
    const most = Math.min(rows, Math.floor(this.pieceBytes / rowBytes));
    const [dense, readback] = [STORAGE | COPY_SRC | COPY_DST, MAP_READ | COPY_DST].map((usage) =>
      context.errorScope.run(() => context.device.createBuffer({ size: most * rowBytes, usage })),
    );
    try {
      for (let first = 0; first < rows; first += most) {
        const count = Math.min(most, rows - first);
        if ("resource" in source) {
          const groups = wholeBlocks(count * rowTexels) / BLOCK;
          context.resources.write(range, 0, Uint32Array.of(first * rowTexels, count * rowTexels));
          context.enqueue([context.bind(SLICE_KERNEL, { range, table: source, dense }, [groups, 1])]);
        } else {
          context.submit((encoder) =>
            encoder.copyBufferToBuffer(source, first * rowBytes, dense, 0, count * rowBytes),
          );
        }
        await context.read(dense, readback, (bytes) => use(bytes, first, count));
      }
    } finally {
      dense.destroy();
      readback.destroy();
    }
  }
}
