import type {
  BoundaryKey,
  BoundaryType,
  EquationsInput,
  EquationsType,
  ExactKey,
  StateKey,
} from "../../physics/index.ts";
import type { CaseScheme, Scheme } from "../../scheme/options.ts";
import type { IntegratorName } from "../../scheme/time/integrators.ts";
import type { Curves } from "./case-tables.ts";
import type { Table } from "./table.ts";

/** A number, or an expression such as `"1 + 0.2*sin(x)"`. Where a key takes a plain number, it must be constant. */
export type Value = number | string;

/** The primitive variables of the case's equations. */
export type StateValues = Partial<Record<StateKey, Value>>;

/** A table that may also have a key for each of `equations.scalars`. */
type WithScalars<Table> = Table | (Table & Record<string, unknown>);

/** Rates per unit volume. */
export type SourceValues = { mass?: Value; momentum?: Value[]; energy?: Value };

export interface InitialSection extends StateValues {
  /** An earlier run's folder or snapshot, whose state this run starts from. */
  from?: string;
}

/** A script may give any list, since TypeScript takes `[0, 1]` in a variable for one. */
type Interval<Numeric> = string extends Numeric ? Numeric[] : [Numeric, Numeric];

interface MeshSection<Numeric> {
  file?: string;
  /** Multiplies the coordinates of a mesh that is not generated. */
  scale?: Numeric;
  generate?: "triangles" | "quads" | "mixed" | "tets" | "hexes" | "prisms";
  /** The least and greatest coordinate along each axis. */
  box?: Interval<Numeric>[];
  /** A box taken out of `box`. */
  cutout?: Interval<Numeric>[];
  ball?: { center: Numeric[]; radius: Numeric };
  /** Edge length. */
  h?: Numeric;
  seed?: Numeric;
  /** "tiled" makes a box of copies of one patch, so that cells share their operators. */
  pattern?: "irregular" | "tiled";
  /** Where each node of a generated mesh goes: an expression for each axis. */
  map?: Value[];
  /** False takes high-order elements and generated balls by their corners. */
  curved?: boolean;
  /** Splits every cell at its edges' midpoints, this many times. */
  refine?: Numeric;
  /** Axes, or pairs of boundary names. */
  periodic?: (string | [string, string])[];
}

interface AdaptSection<Numeric> {
  /** How many times a cell of the mesh may be split, as the flow asks. */
  levels: Numeric;
  /** How sharp a feature must be to draw finer cells. With 0, all cells that may be are split. */
  threshold?: Numeric;
  /** A condition on `x`, `y` and `t`, outside of which nothing draws finer cells. */
  where?: Value;
  "max-cells"?: Numeric;
}

/** What forces and stresses are divided by. */
interface ReferenceSection<Numeric> {
  length?: Numeric;
  area?: Numeric;
  /** About which moments are taken. */
  point?: Numeric[];
  /** The free stream, which is the far field's unless given. */
  rho?: Numeric;
  p?: Numeric;
  velocity?: Numeric[];
  /** Lift is the force along the part of this that is square to the free stream. */
  up?: Numeric[];
}

/** `preset = "paper"` takes the place of the defaults. */
type SchemeSection = {
  [Key in keyof Scheme]?: Scheme[Key] extends number
    ? Value
    : Scheme[Key] extends number[]
      ? Value | Value[]
      : Scheme[Key];
} & { preset?: "paper" };

export interface BoundaryEntry<Names = string[]>
  extends Partial<Record<Exclude<BoundaryKey, "direction">, Value>> {
  type: BoundaryType;
  /** Left out, any face matches. */
  on?: Names;
  /** A condition, tested at the face's centre. */
  where?: Value;
  /** In which gas enters from a reservoir. */
  direction?: Value[];
  /** False lets eddies out, and sound too through a pressure outlet. */
  reflecting?: boolean;
}

/** A case as users write it. docs/reference/case-file.md describes each key. */
export interface CaseInput {
  description?: string;
  mesh?: MeshSection<Value>;
  adapt?: AdaptSection<Value>;
  equations?: EquationsInput<Value>;
  scheme?: SchemeSection;
  time: {
    end?: Value;
    steady?: boolean;
    method?: "implicit" | "explicit";
    tolerance?: Value;
    steps?: Value;
    cfl?: Value;
    integrator?: IntegratorName;
  };
  define?: Record<string, Value>;
  initial?: WithScalars<InitialSection>;
  source?: WithScalars<SourceValues>;
  boundary?: WithScalars<BoundaryEntry<string | string[]>>[];
  output?: {
    every?: Value;
    history?: Value;
    checkpoint?: Value;
    "average-from"?: Value;
    probes?: Value[][];
    forces?: string | string[];
    surface?: string | string[];
    flows?: string | string[];
    integrals?: Record<string, Value>;
    fields?: Record<string, Value>;
  };
  reference?: ReferenceSection<Value>;
  exact?: Pick<StateValues, ExactKey>;
}

/** A checked case with its defaults filled in. It is plain data: expressions are still text. */
export interface Case {
  /** The file's stem. */
  name: string;
  /** What messages call the case: its path, or the name of a shipped one. */
  source: string;
  /** What the user should hear about how the case was found. */
  notices: string[];
  /** The keys before the overrides, those overrides, and the bytes of each table that was read. */
  written: { document: Table; set: string[]; tables: Map<string, Uint8Array> };
  description?: string;
  /** `file` is resolved here. With neither it nor `generate`, the caller brings the mesh. */
  mesh: MeshSection<number>;
  /** Left out if the mesh stays as it is. */
  adapt?: AdaptSection<number>;
  /** `given` are the keys that the case wrote itself. */
  equations: { type: EquationsType; parameters: Record<string, number | true | Value[]>; given: string[] };
  scheme: CaseScheme;
  /** What is left out of `method`, `cfl` and `integrator` is chosen once the mesh and the initial state are known. */
  time: { method?: "implicit" | "explicit"; cfl?: number; integrator?: IntegratorName } & (
    | { steady: false; end: number }
    | { steady: true; tolerance: number; steps: number }
  );
  define: Record<string, Value>;
  /** What the expressions' calls of `table` have read. */
  curves: Curves;
  /** Left out, the caller brings the initial state. */
  initial?: InitialSection;
  /** The `[source]` table. */
  rates?: SourceValues;
  boundary: BoundaryEntry[];
  output: {
    /** Simulated time between snapshots. */
    every?: number;
    /** Steps between rows of the history. */
    history?: number;
    /** Wall seconds between checkpoints. */
    checkpoint: number;
    /** The time from which fields are averaged. */
    "average-from"?: number;
    probes: number[][];
    forces: string[];
    surface: string[];
    flows: string[];
    /** Expressions of the state, by the names that the outputs give them. */
    integrals: Record<string, Value>;
    fields: Record<string, Value>;
  };
  reference?: ReferenceSection<number>;
  exact?: Pick<StateValues, ExactKey>;
}
