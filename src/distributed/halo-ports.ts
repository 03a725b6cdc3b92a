import type { CpuEngine } from "../cpu/engine.ts";
import type { Domain } from "../engine/domain.ts";
import type { PendingStep, StepResult } from "../engine/engine.ts";
import { stateTexels } from "../engine/layout/record-layout.ts";
import { Destination, rowTexels, Selection, type Texel } from "../gpu/device/selection.ts";
import type { GpuEngine } from "../gpu/engine.ts";
import { correctionRows } from "../gpu/implicit/correction-rows.ts";
import { commitDispatches } from "../gpu/passes/update.ts";
import { sideTexels } from "../gpu/reduce/side-pressures.ts";
import { stageInput } from "../gpu/tables/cell-tables.ts";
import { TEXEL_BYTES } from "../gpu/tables/interleave.ts";

/** Moves fixed rows of an engine's data out to the host, and other rows in. */
export interface Channel {
  readonly rowBytes: number;
  /** A fresh copy of the outgoing rows, as they are after the work queued before this call. */
  pack(): Promise<Uint8Array>;
  unpack(bytes: Uint8Array): void;
}

/** What distribution needs of an engine's insides, beyond `Engine`. */
export interface HaloPort {
  /** Whether work that is started goes on while the host does something else. */
  readonly worksInBackground: boolean;
  /** The states that a stage reads, for these mesh cells. All stages after the first share theirs. */
  states(stage: number, outgoing: Int32Array, incoming: Int32Array): Channel;
  faceValues(outgoing: Int32Array, incoming: Int32Array): Channel;
  /** In an implicit run: the corrections of these mesh cells. */
  corrections?(outgoing: Int32Array, incoming: Int32Array): Channel;
  /** Starts the work that is queued. */
  flush(): void;
  /** After `load`, or an attempt's last stage. It is one read of a device. */
  preview(): Promise<PendingStep>;
  /** Makes `commit` and `control` go by the result of all ranks. */
  impose(result: StepResult): void;
}

const localRows = ({ localIndices }: Domain, lists: Int32Array[]): Int32Array[] =>
  lists.map((cells) => cells.map((cell) => localIndices[cell]));

function channel(values: Float64Array, variableCount: number, [outgoing, incoming]: Int32Array[]): Channel {
  return {
    rowBytes: variableCount * values.BYTES_PER_ELEMENT,
    async pack() {
      const packed = new Float64Array(outgoing.length * variableCount);
      outgoing.forEach((row, index) => {
        for (let i = 0; i < variableCount; i++)
          packed[index * variableCount + i] = values[row * variableCount + i];
      });
      return new Uint8Array(packed.buffer);
    },
    unpack({ buffer, byteOffset }) {
      const packed = new Float64Array(buffer, byteOffset, incoming.length * variableCount);
      incoming.forEach((row, index) => {
        for (let i = 0; i < variableCount; i++)
          values[row * variableCount + i] = packed[index * variableCount + i];
      });
    },
  };
}

/** `variableCount` is the number of variables. */
export function cpuPort(engine: CpuEngine, variableCount: number): HaloPort {
  const { domain, faceValues, clock, lineSolver } = engine;
  return {
    worksInBackground: false,
    states: (stage, ...lists) => channel(engine.stageInput(stage), variableCount, localRows(domain, lists)),
    corrections:
      lineSolver && ((...lists) => channel(lineSolver.corrections, variableCount, localRows(domain, lists))),
    faceValues: (...lists) =>
      channel(
        faceValues.values,
        faceValues.pointsPerSide * variableCount,
        lists.map((sides) => sides.map((side) => faceValues.slotOf(side))),
      ),
    flush() {},
    async preview() {
      engine.preview();
      return { failedCell: clock.failedCell, limit: clock.nextLimit, isLast: clock.isLast };
    },
    impose({ failedCell, limit }) {
      clock.failedCell = failedCell;
      clock.nextLimit = limit;
    },
  };
}

export function gpuPort({ workspace, adapter, implicit }: GpuEngine): HaloPort {
  const { problem, domain, context, cells, chunks, clock } = workspace;
  const previews = commitDispatches(workspace, { isPreview: true });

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
      return channel([outgoing, incoming], length, (cell) =>
        rowTexels(table, domain.localIndices[cell], length),
      );
    },
    faceValues: (outgoing, incoming) =>
      channel([outgoing, incoming], chunks.texelsPerSide, (side) => sideTexels(workspace, side)),
    corrections:
      implicit &&
      ((...lists) => {
        const [outgoing, incoming] = localRows(domain, lists);
        const rows = correctionRows(workspace, implicit.corrections, outgoing, incoming);
        return { rowBytes: stateTexels(problem) * TEXEL_BYTES, ...rows };
      }),
    flush: () => context.submit(),
    preview() {
      context.enqueue(previews);
      return clock.preview();
    },
    impose: (result) => clock.impose(result),
  };
}
