import * as z from "zod";
import type { InitialData } from "../case/initial/initial.ts";
import type { Overrides } from "../case/parse/overrides.ts";
import { InputError } from "../common/errors.ts";
import { suggest } from "../common/suggest.ts";
import type { RunSnapshot } from "./results/run-snapshot.ts";
import type { MeshInput } from "./setup/caller-mesh.ts";
import type { GivenFiles } from "./setup/case-input.ts";
import type { Progress } from "./stepping/progress.ts";

/** Any `GPUDevice`. Naming that type would fail where a project declares WebGPU twice, or not at all. */
interface AnyGpuDevice {
  readonly lost: Promise<unknown>;
  createComputePipeline(descriptor: never): unknown;
}

export interface SimulationOptions {
  /** Overrides of case keys, as `["scheme.order=6"]` or `{ "scheme.order": 6 }`. */
  set?: Overrides;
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
  /** Hears each snapshot once it is written. The run waits for a promise that this returns. */
  onSnapshot?: (snapshot: RunSnapshot) => unknown;
}

const TEXT = z.string("text that is not empty").min(1, "text that is not empty");
const FLAG = z.boolean("true or false");
const having = (member: string, wanted: string): z.ZodType =>
  z.custom((value) => member in Object(value), wanted);
const CALLBACK = having("call", "a function");

export const SIMULATION_OPTIONS = {
  set: z.union(
    [z.array(TEXT), z.record(z.string(), z.unknown())],
    'a list such as ["scheme.order=6"], or an object such as { "scheme.order": 6 }',
  ),
  backend: z.enum(["auto", "gpu", "cpu"], '"auto", "gpu" or "cpu"'),
  adapter: TEXT,
  device: having("createComputePipeline", "a GPUDevice"),
  mesh: having("cells", "an object with nodes and cells"),
  initial: z.custom((value) => value === Object(value), "a function of x, y and z, or an object of fields"),
  files: z.record(
    z.string(),
    z.union([z.string(), z.instanceof(Uint8Array)], "text or a Uint8Array"),
    "an object with the contents of each path",
  ),
  signal: having("throwIfAborted", "an AbortSignal"),
} satisfies Record<keyof SimulationOptions, z.ZodType>;

const STEPPING = {
  steps: z.int("a whole number, 0 or more").min(0, "a whole number, 0 or more"),
  signal: SIMULATION_OPTIONS.signal,
  onProgress: CALLBACK,
};

export const ADVANCE_OPTIONS = { ...STEPPING, until: z.number("a finite number") } satisfies Record<
  keyof AdvanceOptions,
  z.ZodType
>;

export const RUN_OPTIONS = {
  ...SIMULATION_OPTIONS,
  ...STEPPING,
  out: TEXT,
  resume: FLAG,
  overwrite: FLAG,
  onNotice: CALLBACK,
  onSnapshot: CALLBACK,
} satisfies Record<keyof RunOptions, z.ZodType>;

/** Plain JavaScript has no compiler to catch a misspelt option, which would otherwise pass unnoticed. */
export function checkOptions(options: object, shape: Record<string, z.ZodType>): void {
  const names = Object.keys(shape);
  const issue = z.strictObject(shape).partial().safeParse(options).error?.issues[0];
  if (issue?.code === "unrecognized_keys")
    throw new InputError(`There is no option ${issue.keys[0]}. ${suggest(issue.keys[0], names, "Options")}`);
  if (issue?.path.length === 0)
    throw new InputError(`Give the options as an object, with any of ${names.join(", ")}.`);
  if (issue) throw new InputError(`The option ${issue.path.join(".")} must be ${issue.message}.`);
  const { backend, adapter, device, resume, overwrite } = options as RunOptions;
  if (resume && overwrite) throw new InputError("--resume and --overwrite exclude each other. Give one.");
  if (device && adapter) throw new InputError("A device already has its adapter. Give device or adapter.");
  if (backend === "cpu" && (device || adapter)) {
    throw new InputError("The cpu back end uses no adapter or device. Leave that out, or use --backend gpu.");
  }
}
