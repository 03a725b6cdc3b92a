import * as z from "zod";
import { EQUATION_SETS } from "../../physics/index.ts";
import { INTEGRATOR_NAMES, isImplicit } from "../../scheme/time/integrators.ts";
import { readAdapt } from "./adapt-section.ts";
import { type CaseFiles, type Curves, curveReader } from "./case-tables.ts";
import { readEquations } from "./equations-section.ts";
import type { Faults } from "./faults.ts";
import { readMeshSection } from "./mesh-section.ts";
import { readReference } from "./reference-section.ts";
import type { Case } from "./schema.ts";
import { readScheme } from "./scheme-section.ts";
import { readSource } from "./source-section.ts";
import { type Context, readBoundaries, readExact, readInitial } from "./state-sections.ts";
import { isTable, readTable, type Table } from "./table.ts";
import {
  ANY,
  above,
  choice,
  flag,
  namedExpressions,
  numeric,
  oneOrMore,
  perAxis,
  text,
  toValue,
  whole,
} from "./value-types.ts";

const MAX_SNAPSHOTS = 100_000;

const section = z.unknown();
const TOP_LEVEL = {
  description: z.string("must be text in quotes."),
  mesh: section,
  adapt: section,
  equations: section,
  scheme: section,
  time: section,
  define: z.custom<Table>(isTable, "must be a table of named expressions."),
  initial: section,
  source: section,
  boundary: section,
  output: section,
  reference: section,
  exact: section,
};

/** Checks a document and fills in its defaults. A section of the result is sound unless `faults` has it. */
export function readCase(
  document: Table,
  faults: Faults,
  files: CaseFiles,
  tables: Case["written"]["tables"],
): Omit<Case, "name" | "source" | "notices" | "written"> {
  const { description, define = {}, ...input } = readTable("", document, TOP_LEVEL, faults);
  const curves: Curves = new Map();
  const { equations, definitions } = readEquations(
    input.equations,
    define,
    faults,
    curveReader(curves, files, tables),
  );
  const isTypeKnown = !faults.has("equations.type");
  const scalars = (equations.parameters.scalars ?? []) as string[];
  const context: Context = {
    equations: isTypeKnown ? equations.type : undefined,
    scalars,
    definitions,
    faults,
  };
  const mesh = readMeshSection(input.mesh, definitions, faults);
  const { scheme, time } = readScheme(input.scheme, readTime(input.time, context), context);
  return {
    description,
    mesh,
    adapt: readAdapt(input.adapt, time, context),
    equations,
    scheme,
    time,
    define: faults.has("define")
      ? {}
      : Object.fromEntries(Object.entries(define).map(([name, value]) => [name, toValue(value)])),
    curves,
    initial: readInitial(input.initial, context),
    rates: readSource(input.source, context),
    boundary: readBoundaries(input.boundary, context),
    output: readOutput(input.output, time, context),
    reference: readReference(input.reference, context),
    exact: readExact(input.exact, context),
  };
}

function readTime(input: unknown, { definitions, faults }: Context): Case["time"] {
  const positive = numeric(above(0), definitions);
  const shape = {
    end: positive,
    steady: flag,
    method: choice("implicit", "explicit"),
    tolerance: positive,
    steps: numeric(whole(1), definitions),
    cfl: numeric(above(1e-6), definitions),
    integrator: choice(...INTEGRATOR_NAMES),
  };
  const time = readTable("time", input, shape, faults);
  const { end, cfl, integrator, tolerance = 1e-5, steps = 20_000 } = time;
  const method = methodOf(time, faults);
  if (time.steady) {
    if (end !== undefined)
      faults.add("time.end", "a steady run has no end time. Remove it, or remove time.steady.");
    return { steady: true, tolerance, steps, method, cfl, integrator };
  }
  if (!faults.has("time")) {
    if (end === undefined) faults.add("time.end", "is missing. Give the end time, or steady = true.");
    if (time.tolerance) faults.add("time.tolerance", "is for a run with steady = true.");
    if (time.steps)
      faults.add("time.steps", "is for a run with steady = true. To stop any other early, use --steps.");
  }
  return { steady: false, end: end ?? 0, cfl, integrator };
}

/** The method that the keys ask for or imply, if any. */
function methodOf(
  {
    steady,
    method,
    cfl,
    integrator,
  }: Pick<Case["time"], "method" | "cfl" | "integrator"> & { steady?: boolean },
  faults: Faults,
): Case["time"]["method"] {
  const implied = integrator && (isImplicit({ integrator }) ? "implicit" : "explicit");
  const asked = method ?? implied;
  if (asked === "implicit" && !steady && !faults.has("time"))
    faults.add(
      method ? "time.method" : "time.integrator",
      '"implicit" is for a run with steady = true. Remove it.',
    );
  else if (asked === "implicit" && cfl !== undefined)
    faults.add(
      "time.cfl",
      'an implicit run sizes its own steps. Remove it, or set time.method = "explicit".',
    );
  else if (implied && asked !== implied)
    faults.add("time.integrator", `is ${implied}, but time.method is ${method}. Remove one of them.`);
  return asked ?? (cfl === undefined ? undefined : "explicit");
}

function readOutput(
  input: unknown,
  time: Case["time"],
  { equations, definitions, faults }: Context,
): Case["output"] {
  const shape = {
    every: numeric(above(0), definitions),
    history: numeric(whole(1), definitions),
    checkpoint: numeric(above(0), definitions),
    "average-from": numeric({ holds: (time) => time >= 0, wording: "0 or later" }, definitions),
    probes: z.array(perAxis(numeric(ANY, definitions), "[2.5, 0.1] in probes = [[2.5, 0.1]]"), {
      error: "must be a list of points, such as [[2.5, 0.1]].",
    }),
    forces: oneOrMore(text),
    surface: oneOrMore(text),
    flows: oneOrMore(text),
    integrals: namedExpressions,
    fields: namedExpressions,
  };
  const output = readTable("output", input, shape, faults);
  if (output.every && !time.steady && time.end / output.every > MAX_SNAPSHOTS) {
    faults.add(
      "output.every",
      `would write more than ${MAX_SNAPSHOTS} snapshots, which is the limit. Raise it.`,
    );
  }
  if (time.steady && output["average-from"] !== undefined)
    faults.add("output.average-from", "time stands still in a steady run. Remove it, or give time.end.");
  if (!time.steady && time.end > 0 && (output["average-from"] ?? -1) >= time.end)
    faults.add(
      "output.average-from",
      "is not before time.end, so nothing would be averaged. Lower it, or give it when you resume with a later end.",
    );
  for (const key of ["forces", "surface"] as const) {
    if (equations && !EQUATION_SETS[equations].hasPressure && output[key]?.length)
      faults.add(`output.${key}`, `${equations} has no pressure. Remove it.`);
  }
  const { forces = [], surface = forces, flows = [] } = output;
  return {
    checkpoint: 300,
    probes: [],
    integrals: {},
    fields: {},
    ...output,
    flows: [...new Set(flows)],
    forces: [...new Set(forces)],
    surface: [...new Set(surface)],
  };
}
