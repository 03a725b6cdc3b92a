import { proxy, transfer, wrap } from "comlink";
import { readWhole } from "../../case/parse/case-tables.ts";
import { parseDocument } from "../../case/parse/document.ts";
import { DeviceError, InputError } from "../../common/errors.ts";
import { formatBytes, formatCount } from "../../common/format.ts";
import { decodeText } from "../../common/text.ts";
import { memoryAdvice } from "../../engine/layout/memory.ts";
import type { OperatorBatch, OperatorContext, OperatorSource } from "../../engine/layout/operator-blocks.ts";
import { openMesh } from "../../mesh/readers/open.ts";
import type { Host } from "../../simulation/host.ts";
import { PORTABLE_HOST } from "../../simulation/portable-host.ts";
import { readDraft } from "../../simulation/setup/case-input.ts";
import { generatedCells } from "../../simulation/setup/case-size.ts";
import { readEarlier } from "../../simulation/setup/earlier-run.ts";
import { blockBuilder, type Helper, pooledSource } from "../../simulation/setup/operator-pool.ts";
import { type CaseSource, type OnTask, tidyPath } from "../protocol.ts";
import { blobFiles } from "./blob-files.ts";

/** A browser ends a tab that takes a few gigabytes, with no chance of a message. */
export const MAX_CELL_COUNT = 2_000_000;
const MAX_THREADS = 8;
/** Where the browser does not say. */
const USUAL_GIGABYTES = 8;

class TooLargeError extends DeviceError {
  override name = "TooLargeError";
}

function requireFewCells(cells: number): void {
  if (cells <= MAX_CELL_COUNT) return;
  throw new TooLargeError(
    `The mesh has about ${formatCount(Number(cells.toPrecision(2)))} cells, and a page can hold ${formatCount(MAX_CELL_COUNT)}.`,
  );
}

/** As much of the case as can be read, and what is wrong with the rest. Throws if it is not TOML. */
export function draftOf({ name, text, set, files }: CaseSource): ReturnType<typeof readDraft> {
  const document = parseDocument(decodeText(new TextEncoder().encode(text)), name);
  return readDraft(
    { name: name.replace(/\.toml$/i, ""), source: name, notices: [], document, files: blobFiles(files) },
    { set },
  );
}

/** The platform as a worker of the page has it, for one case. */
export function workerHost(source: CaseSource, onTask: OnTask): Host {
  return {
    ...PORTABLE_HOST,
    async loadCase() {
      const { draft, faults } = draftOf(source);
      faults.throwIfAny();
      requireFewCells(generatedCells(draft.mesh));
      onTask(draft.mesh.file ? "Reading the mesh" : "Generating the mesh");
      return draft;
    },
    async readMesh(file) {
      const mesh = await openMesh(blobFiles(source.files), file);
      requireFewCells(mesh.cellShapes.length);
      return mesh;
    },
    async readEarlierRun(file) {
      // The server hands out a run's last snapshot under the name of its folder.
      if (!/\.vtu$/i.test(file) && !source.files.has(tidyPath(file)))
        throw new InputError("A page starts from one snapshot. Name its .vtu file, and drop that here.");
      return readEarlier(file, readWhole(blobFiles(source.files), file, 2e9, "a snapshot on a page"));
    },
    operatorSource: () => reportingSource(onTask),
    requireMemory(bytes) {
      const { deviceMemory = USUAL_GIGABYTES } = navigator as { deviceMemory?: number };
      const available = 0.5e9 * deviceMemory;
      if (bytes > available)
        throw new TooLargeError(`A page can count on ${formatBytes(available)} here. ${memoryAdvice(bytes)}`);
    },
  };
}

function reportingSource(onTask: OnTask): OperatorSource {
  return async (context, batches, consume) => {
    // Without the headers that allow shared memory, each helper holds its own copy of the mesh.
    const copies = Math.floor(MAX_CELL_COUNT / context.mesh.cellCount);
    const cores = Math.min(navigator.hardwareConcurrency, MAX_THREADS, copies);
    const source = pooledSource({ cores, startHelper, nextTurn: PORTABLE_HOST.nextTurn });
    let done = 0;
    await source(context, batches, async (block, index) => {
      await consume(block, index);
      onTask("Fitting the stencils", ++done / batches.length);
    });
    onTask("Compiling the kernels");
  };
}

function startHelper(context: OperatorContext): Helper {
  const worker = new Worker(location.href, { type: "module" });
  const failure = new Promise<never>((_, reject) => {
    worker.onerror = (): void => reject(new Error("A worker could not start. Reload the page."));
  });
  const build = wrap<{ operatorHelper: typeof operatorHelper }>(worker).operatorHelper(context);
  return {
    build: (batch) => Promise.race([build.then((remote) => remote(batch)), failure]),
    stop: () => worker.terminate(),
  };
}

/** What a helper does, in a worker of its own. */
export function operatorHelper(context: OperatorContext): Helper["build"] {
  const build = blockBuilder(context);
  return proxy(async (batch: OperatorBatch) => {
    const block = build(batch);
    return transfer(block, [block.words.buffer as ArrayBuffer]);
  });
}
