import { freemem, totalmem } from "node:os";
import { DeviceError } from "../../common/errors.ts";
import { formatBytes } from "../../common/format.ts";
import { memoryAdvice } from "../../engine/layout/memory.ts";

/** Only Linux counts reclaimable caches as free; elsewhere the total is the fairer bound. */
function availableMemory(): number {
  const machine = process.platform === "linux" ? freemem() : totalmem();
  return Math.min(machine, process.constrainedMemory() || Infinity);
}

/** Refuses at once what would otherwise end with the process being killed. */
export function requireMemory(bytes: number): void {
  const available = availableMemory();
  if (bytes > available) {
    throw new DeviceError(
      `This machine has ${formatBytes(available)} of memory available. ${memoryAdvice(bytes)}`,
    );
  }
}
