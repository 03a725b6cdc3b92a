import { mkdirSync } from "node:fs";
import { getHeapStatistics } from "node:v8";
import { Worker } from "node:worker_threads";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { scratch } from "../support/runs.js";
import { dice } from "./mutate.js";
import { parsers } from "./parsers.js";

/** The samples have at most 100 kB. An array for a mutated count of cells would take more than this. */
const MAX_BYTES = 40e6;

/** No timer fires in a thread that hangs, so another thread names the mutant and ends the process. */
const WATCHDOG = `
  const { workerData: place } = require("node:worker_threads");
  let last;
  setInterval(() => {
    if (last === place.join() && place[0] >= 0) {
      require("node:fs").writeSync(2, "Parser " + place[0] + " hangs on seed " + place[1] + ".\\n");
      process.kill(process.pid, "SIGKILL");
    }
    last = place.join();
  }, 30000);`;

// biome-ignore format: a list
const ARRAY_TYPES = [
  ArrayBuffer, SharedArrayBuffer, Int8Array, Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array,
];
let largestArray = 0;

/** A large array may be collected before the memory is measured, so each is noted as it is made. */
function watchArrays() {
  for (const type of ARRAY_TYPES) {
    const construct = (_, values) => {
      const array = new type(...values);
      if (typeof values[0] === "number") largestArray = Math.max(largestArray, array.byteLength);
      return array;
    };
    vi.stubGlobal(type.name, new Proxy(type, { construct }));
  }
}

function bytesInUse() {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
  return heap + external;
}

/** "read", "refused", or what is wrong. */
async function outcome(read, mutant) {
  const before = bytesInUse();
  largestArray = 0;
  let result = "read";
  try {
    await read(mutant);
  } catch (error) {
    if (error?.exitCode !== 2) return String(error?.stack ?? error);
    if (error.message.length > 2000) return `a message of ${error.message.length} letters`;
    result = "refused";
  }
  const taken = Math.max(largestArray, bytesInUse() - before);
  return taken > MAX_BYTES ? `${taken} bytes taken` : result;
}

/** Defines a test for each parser, on its share of `total` mutants. A mutant depends on its parser and seed alone. */
export async function survey(total, { isVerbose = false } = {}) {
  const folder = scratch()();
  mkdirSync(folder);
  const place = new Int32Array(new SharedArrayBuffer(8)).fill(-1);
  const watchdog = new Worker(WATCHDOG, { eval: true, workerData: place });
  afterAll(() => watchdog.terminate());
  beforeEach(watchArrays);
  afterEach(() => vi.unstubAllGlobals());
  for (const [index, { name, share, samples, mutate, read }] of (await parsers(folder)).entries()) {
    const count = Math.max(20, Math.ceil((total * share) / 100));
    test(`${index}, ${name}: each of ${count} mutants is read, or refused as bad input`, async () => {
      for (const sample of samples) await read(sample);
      const tally = { read: 0, refused: 0 };
      const faults = [];
      for (let seed = 0; seed < count && faults.length < 10; seed++) {
        place.set([index, seed]);
        const roll = dice(seed);
        const result = await outcome(read, mutate(roll.pick(samples), roll));
        if (result in tally) tally[result]++;
        else faults.push(`seed ${seed}: ${result}`);
      }
      place.fill(-1);
      if (isVerbose) console.log(`${name}: ${tally.read} read, ${tally.refused} refused`);
      expect(faults).toEqual([]);
      expect(tally.refused).toBeGreaterThan(0);
    });
  }
}
