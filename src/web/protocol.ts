// What passes between the server, the page and its workers.

import { join } from "pathe";
import type { Range } from "../common/algebra.ts";
import type { AdapterSummary } from "../engine/backend.ts";
import type { ColourMapName } from "../plot/colours.ts";
import type { Scheme } from "../scheme/options.ts";
import type { Summary } from "../simulation/results/summary.ts";

export const CATALOGUE_FILE = "cases.json";

export interface ListedCase {
  /** A shipped case's name, or a file's with its extension. */
  name: string;
  text: string;
  /** The address of each file that the case names, by `tidyPath` of its path there. */
  files: Record<string, string>;
}

export interface Catalogue {
  /** The version of teno-webgpu that wrote it. */
  teno: string;
  /** The case that the page opens with. */
  first: string;
  cases: ListedCase[];
}

/** All that a run is made from. */
export interface CaseSource {
  name: string;
  text: string;
  set: string[];
  files: Map<string, Blob>;
}

export interface Resolution {
  /** A value for `mesh.h`; empty for the case's own. */
  h: string;
  cells: number;
}

/** What can be told of a case without making its mesh. */
export interface Inspection {
  /** In the command line's words, one for each mistake. */
  faults: string[];
  /** With the overrides written in. */
  text: string;
  description?: string;
  scheme?: Pick<Scheme, "type" | "order">;
  /** From coarse to fine, for a generated mesh. */
  resolutions: (Resolution & { isChosen: boolean })[];
  meshFile?: string;
}

/** A case that stands on its device. */
export interface Outline {
  cells: number;
  isAdaptive: boolean;
  /** Along each axis. */
  bounds: Range[];
  /** The labels of the fields that can be drawn. */
  fields: string[];
  adapter: AdapterSummary;
  deviceBytes: number;
}

/** The point in the middle of the picture, and its CSS pixels for each unit of length. */
export interface Camera {
  x: number;
  y: number;
  scale: number;
}

/** How the page wants the flow drawn. */
export interface Look {
  /** An index into the outline's fields. */
  field: number;
  colours: ColourMapName;
  isSchlieren: boolean;
  showsMesh: boolean;
  showsTroubled: boolean;
  /** The lines between the levels of a mesh that adapts. */
  showsLevels: boolean;
  /** Where a 3D mesh is cut. */
  plane: { axis: number; position: number };
  camera: Camera;
  /** In CSS pixels. */
  width: number;
  height: number;
  pixelRatio: number;
}

export interface Frame {
  image: ImageBitmap;
  look: Look;
  /** The values at the ends of the colour bar. */
  range: Range;
  /** What it shows. A steady run has no time. */
  moment: { step: number; time?: number };
}

export type RunState = "idle" | "preparing" | "running" | "paused" | "finished" | "failed";

/** Errors lose their class on the way from a worker. */
export interface Failure {
  name: string;
  message: string;
}

export interface Reading {
  state: RunState;
  step: number;
  time: number;
  /** How near the run is to its end, from 0 to 1. */
  fraction: number;
  stepsPerSecond: number;
  /** If the mesh adapts. */
  cells?: number;
  residual?: number;
  /** The history's rows since the last reading. */
  rows: Record<string, number>[];
  /** The row that the present step would have, while the run stands still. */
  present?: Record<string, number>;
  notices: string[];
  summary?: Summary & { drawingSeconds: number };
  failure?: Failure;
}

/** Hears what a long task is doing, and how far that part has come where this is known. */
export type OnTask = (task: string, fraction?: number) => void;

/** The page's side of a session. */
export interface Listener {
  onTask: OnTask;
  onReading(reading: Reading): void;
  onFrame(frame: Frame): void;
}

export function failureOf(error: unknown): Failure {
  const { name = "Error", message = String(error) } = Object(error) as Partial<Error>;
  return { name, message };
}

/** One spelling for each path, with "/" and no needless dots. */
export const tidyPath = (path: string): string => join(".", path, ".");
