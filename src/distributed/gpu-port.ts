import { stateTexels } from "../discretisation/record-layout.ts";
import { stageInput } from "../gpu/cell-tables.ts";
import type { GpuEngine } from "../gpu/engine.ts";
import { TEXEL_BYTES } from "../gpu/interleave.ts";
import { Destination, Selection, type Texel } from "../gpu/selection.ts";
import type { Channel, HaloPort, Minimum } from "./halo-port.ts";

/** The words of the kernels' `Report`. */
const REPORT_WORDS: Record<Minimum, number> = { failedCell: 0, limit: 1 };

export function gpuPort({ workspace, adapter }: GpuEngine): HaloPort {
  const { problem, domain, context, cells, chunks, clock } = workspace;
  const readback = context.resources.readback(clock.report.size);

  const channel = (rows: Int32Array[], rowTexels: number, texelsOf: (row: number) => Texel[]): Channel => {
    const [outgoing, incoming] = rows.map((list) => [...list].flatMap(texelsOf));
    const selection = new Selection(context, outgoing);
    const destination = new Destination(context, incoming);
    return {
      rowBytes: rowTexels * TEXEL_BYTES,
      pack: () => selection.read((bytes) => new Uint8Array(bytes).slice()),
      unpack: ({ buffer, byteOffset, length }) =>
        destination.write(new Uint32Array(buffer, byteOffset, length / 4)),
    };
  };

  return {
    // llvmpipe returns from a submission only once its work is done.
    worksInBackground: !/llvmpipe/i.test(adapter.name),
    states(stage, outgoing, incoming) {
      const table = stageInput(cells, stage);
      const length = stateTexels(problem);
      return channel([outgoing, incoming], length, (cell) =>
        Array.from({ length }, (_, texel) => ({ table, index: domain.places[cell] * length + texel })),
      );
    },
    faceValues: (outgoing, incoming) =>
      channel([outgoing, incoming], chunks.texelsPerSide, (side) => {
        const table = chunks.sideTables[chunks.tablesOf(side)].points;
        return chunks.pointTexels(side).map((index) => ({ table, index }));
      }),
    flush: () => context.submit(),
    readMinimum: (name) =>
      context.read(clock.report, readback, (bytes) => new Uint32Array(bytes)[REPORT_WORDS[name]]),
    writeMinimum(name, value) {
      context.submit();
      context.resources.write(clock.report, 4 * REPORT_WORDS[name], Uint32Array.of(value));
    },
  };
}
