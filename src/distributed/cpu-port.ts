import type { CpuEngine } from "../cpu/engine.ts";
import type { Channel, HaloPort } from "./halo-port.ts";

function channel(values: Float64Array, width: number, [outgoing, incoming]: Int32Array[]): Channel {
  return {
    rowBytes: width * values.BYTES_PER_ELEMENT,
    async pack() {
      const packed = new Float64Array(outgoing.length * width);
      outgoing.forEach((row, index) => {
        for (let i = 0; i < width; i++) packed[index * width + i] = values[row * width + i];
      });
      return new Uint8Array(packed.buffer);
    },
    unpack({ buffer, byteOffset }) {
      const packed = new Float64Array(buffer, byteOffset, incoming.length * width);
      incoming.forEach((row, index) => {
        for (let i = 0; i < width; i++) values[row * width + i] = packed[index * width + i];
      });
    },
  };
}

/** `width` is the number of variables. */
export function cpuPort(engine: CpuEngine, width: number): HaloPort {
  const { domain, faceValues, clock } = engine;
  return {
    worksInBackground: false,
    states: (stage, ...lists) =>
      channel(
        engine.stageInput(stage),
        width,
        lists.map((cells) => cells.map((cell) => domain.places[cell])),
      ),
    faceValues: (...lists) =>
      channel(
        faceValues.values,
        faceValues.pointsPerSide * width,
        lists.map((sides) => sides.map((side) => faceValues.slotOf(side))),
      ),
    flush() {},
    async survey() {
      engine.survey();
      return { failedCell: clock.failedCell, limit: clock.nextLimit, isLast: clock.isLast };
    },
    impose({ failedCell, limit }) {
      clock.failedCell = failedCell;
      clock.nextLimit = limit;
    },
  };
}
