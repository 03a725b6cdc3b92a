import { parseDocument } from "../case/parse/document.ts";
import type { CaseInput } from "../case/parse/schema.ts";
import { isTable, type Table } from "../case/parse/table.ts";
import { InputError } from "../common/errors.ts";
import { quote } from "../common/suggest.ts";
import { decodeText } from "../common/text.ts";
import { navigatorDevice } from "./devices/navigator-gpu.ts";
import type { Host } from "./host.ts";
import { readDraft, unnamedCase } from "./setup/case-input.ts";
import { blockBuilder } from "./setup/operator-pool.ts";

/** Needs only what pages, Web Workers and Node all have. It knows no files, and works on the calling thread. */
export const PORTABLE_HOST: Host = {
  async loadCase(input, options) {
    const { draft, faults } = readDraft(unnamedCase(documentOf(input)), options);
    faults.throwIfAny();
    return draft;
  },
  async readMesh(file) {
    throw new InputError(
      `teno-webgpu/core reads no files, so not ${quote(file)}. Use mesh.generate, or give the option mesh.`,
    );
  },
  acquireDevice: navigatorDevice,
  operatorSource: (signal) => async (context, batches, consume) => {
    const build = blockBuilder(context);
    for (const [index, batch] of batches.entries()) {
      await nextTurn();
      signal?.throwIfAborted();
      await consume(build(batch), index);
    }
  },
  nextTurn,
};

function documentOf(input: string | CaseInput): Table {
  // A URL, a File or a Response would pass for a case with no keys.
  if (isTable(input) && !(Symbol.toStringTag in input)) return input;
  if (typeof input === "string" && /[=\n]/.test(input)) {
    return parseDocument(decodeText(new TextEncoder().encode(input)), "case");
  }
  throw new InputError(
    "teno-webgpu/core opens no files or shipped cases. Give a case's TOML text, or an object with its keys.",
  );
}

/** By a message, since browsers hold a timer back for 4 ms, and in a hidden tab for a second or more. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
