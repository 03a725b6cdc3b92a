import type { InitialData } from "../case/initial/initial.ts";
import { InputError } from "../common/errors.ts";
import { suggest } from "../common/suggest.ts";
import type { MeshInput } from "./setup/caller-mesh.ts";
import type { GivenFiles } from "./setup/case-input.ts";
import type { Progress } from "./stepping/progress.ts";

/** Any `GPUDevice`. Naming that type would fail where a project declares WebGPU twice, or not at all. */
interface AnyGpuDevice {
  readonly lost: Promise<unknown>;
  createComputePipeline(descriptor: never): unknown;
}

export interface SimulationOptions {
  /** Overrides of case keys, such as `"scheme.order=6"`. */
  set?: readonly string[];
  /** `gpu` is WebGPU in f32 and `cpu` is f64. `auto`, the default, is `gpu` wherever there is an adapter. */
  backend?: "auto" | "gpu" | "cpu";
  /** Part of an adapter's name. */
  adapter?: string;
  /** A `GPUDevice` to work on. It stays the caller's, and is never destroyed. */
  device?: AnyGpuDevice;
  /** Takes the place of the case's mesh. */
  mesh?: MeshInput;
  /** Takes the place of the case's `initial`: a function of position, or values for each cell. */
  initial?: InitialData;
  /** The contents of the files that the case names in `table()` or `initial.from`, by their paths as written there. */
  files?: GivenFiles;
  signal?: AbortSignal;
}

export interface AdvanceOptions {
  /** Stop after this many more steps. */
  steps?: number;
  /** Stop at exactly this time; by default the case's end. */
  until?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface RunOptions extends SimulationOptions, Omit<AdvanceOptions, "until"> {
  /** The output folder; by default `out/<case name>`. */
  out?: string;
  /** Go on from the checkpoint in `out`. */
  resume?: boolean;
  /** Replace an earlier run's files in `out`. */
  overwrite?: boolean;
  /** Hears each of the summary's notices as it arises. */
  onNotice?: (notice: string) => void;
}

type Rule = [accepts: (value: unknown) => boolean, wanted: string];
type Rules<Options> = Record<keyof Options, Rule>;

const TEXT: Rule = [(value) => typeof value === "string" && value !== "", "text that is not empty"];
const FLAG: Rule = [(value) => typeof value === "boolean", "true or false"];
const CALLBACK: Rule = [(value) => typeof value === "function", "a function"];
const SIGNAL: Rule = [(value) => "throwIfAborted" in Object(value), "an AbortSignal"];
const COUNT: Rule = [
  (value) => Number.isSafeInteger(value) && Number(value) >= 0,
  "a whole number, 0 or more",
];

export const SIMULATION_RULES: Rules<SimulationOptions> = {
  set: [(value) => Array.isArray(value) && value.every(TEXT[0]), 'a list such as ["scheme.order=6"]'],
  backend: [(value) => ["auto", "gpu", "cpu"].includes(value as string), '"auto", "gpu" or "cpu"'],
  adapter: TEXT,
  device: [(value) => "createComputePipeline" in Object(value), "a GPUDevice"],
  mesh: [(value) => "cells" in Object(value), "an object with nodes and cells"],
  initial: [(value) => value === Object(value), "a function of x, y and z, or an object of fields"],
  files: [
    (value) =>
      Object.prototype.toString.call(value) === "[object Object]" &&
      Object.values(value as object).every((file) => typeof file === "string" || file instanceof Uint8Array),
    "an object with text or a Uint8Array for each path",
  ],
  signal: SIGNAL,
};

export const ADVANCE_RULES: Rules<AdvanceOptions> = {
  steps: COUNT,
  until: [Number.isFinite, "a finite number"],
  signal: SIGNAL,
  onProgress: CALLBACK,
};

export const RUN_RULES: Rules<RunOptions> = {
  ...SIMULATION_RULES,
  steps: COUNT,
  onProgress: CALLBACK,
  out: TEXT,
  resume: FLAG,
  overwrite: FLAG,
  onNotice: CALLBACK,
};

/** Plain JavaScript has no compiler to catch a misspelt option, which would otherwise pass unnoticed. */
export function checkOptions(options: object, rules: Record<string, Rule>): void {
  const names = Object.keys(rules);
  if (typeof options !== "object" || options === null) {
    throw new InputError(`Give the options as an object, with any of ${names.join(", ")}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name))
      throw new InputError(`There is no option ${name}. ${suggest(name, names, "Options")}`);
    const [accepts, wanted] = rules[name];
    if (value !== undefined && !accepts(value)) throw new InputError(`The option ${name} must be ${wanted}.`);
  }
  const { backend, adapter, device, resume, overwrite } = options as RunOptions;
  if (resume && overwrite) throw new InputError("--resume and --overwrite exclude each other. Give one.");
  if (device && adapter) throw new InputError("A device already has its adapter. Give device or adapter.");
  if (backend === "cpu" && (device || adapter)) {
    throw new InputError("The cpu back end uses no adapter or device. Leave that out, or use --backend gpu.");
  }
}
