import { stateTexels } from "../discretisation/record-layout.ts";
import { stageInput } from "../gpu/cell-tables.ts";
import type { GpuEngine } from "../gpu/engine.ts";
import { TEXEL_BYTES } from "../gpu/interleave.ts";
import { Destination, rowTexels, Selection, type Texel } from "../gpu/selection.ts";
import { sideTexels } from "../gpu/side-pressures.ts";
import { commitDispatches } from "../gpu/update-dispatches.ts";
import type { Channel, HaloPort } from "./halo-port.ts";

export function gpuPort({ workspace, adapter }: GpuEngine): HaloPort {
  const { problem, domain, context, cells, chunks, clock } = workspace;
  const surveys = commitDispatches(workspace, { isSurvey: true });

  const channel = (rows: Int32Array[], length: number, texelsOf: (row: number) => Texel[]): Channel => {
    const [outgoing, incoming] = rows.map((list) => [...list].flatMap(texelsOf));
    const selection = new Selection(context, outgoing);
    const destination = new Destination(context, incoming);
    return {
      rowBytes: length * TEXEL_BYTES,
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
      return channel([outgoing, incoming], length, (cell) => rowTexels(table, domain.places[cell], length));
    },
    faceValues: (outgoing, incoming) =>
      channel([outgoing, incoming], chunks.texelsPerSide, (side) => sideTexels(workspace, side)),
    flush: () => context.submit(),
    survey() {
      context.enqueue(surveys);
      return clock.survey();
    },
    impose: (verdict) => clock.impose(verdict),
  };
}
