import { type Remote, wrap } from "comlink";
import type { Jobs } from "../worker/main.ts";

export interface Hired {
  jobs: Remote<Jobs>;
  /** Ends the worker wherever it is, which frees its memory and its device. */
  dismiss(): void;
}

export function hireWorker(onError: (error: Error) => void): Hired {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onerror = ({ message }): void => onError(new Error(message ?? "The solver's script did not load."));
  return { jobs: wrap<Jobs>(worker), dismiss: () => worker.terminate() };
}
