import type { AdapterSummary } from "../engine/backend.ts";
import type { Scheme } from "../scheme/options.ts";

/** `varying` adds a ripple to the initial state, so that the row gains nothing from uniform regions. */
export const WORKLOADS = {
  "khi-varying": { shipped: "khi", varying: true },
  "explosion-3d-varying": { shipped: "explosion-3d", varying: true },
  khi: { shipped: "khi", varying: false },
  dmr: { shipped: "dmr", varying: false },
  "explosion-3d": { shipped: "explosion-3d", varying: false },
} as const;

export const PATTERNS = ["irregular", "tiled"] as const;

export interface RowSpec {
  case: keyof typeof WORKLOADS;
  scheme: Scheme["type"];
  order: number;
  variables: Scheme["variables"];
  pattern: (typeof PATTERNS)[number];
  /** The number aimed at; the mesh comes near it. */
  cells: number;
}

export interface Selection {
  cases?: RowSpec["case"][];
  schemes?: RowSpec["scheme"][];
  orders?: number[];
  variables?: RowSpec["variables"][];
  patterns?: RowSpec["pattern"][];
  cells?: number[];
}

export const HEADLINE = {
  case: "khi-varying",
  scheme: "teno",
  order: 5,
  variables: "characteristic",
  pattern: "irregular",
} as const;

/**
 * Enough cells to fill the adapter and overflow its caches, and few enough for the suite to take a minute or two.
 * The sizes are few and fixed, so that like machines time like meshes.
 */
export function defaultCells(adapter: AdapterSummary | null): number {
  if (adapter && !adapter.software) return 500_000;
  return adapter?.name.includes("llvmpipe") ? 20_000 : 4_000;
}

function standardSuite(cells: number): RowSpec[] {
  const changes: Partial<RowSpec>[] = [
    { order: 3 },
    { order: 4 },
    { order: 5 },
    { order: 6 },
    { variables: "conserved" },
    { cells: 2 * cells },
    { case: "explosion-3d-varying", order: 4, cells: cells / 4 },
    { case: "khi" },
    { case: "dmr" },
    { pattern: "tiled" },
    { case: "dmr", pattern: "tiled" },
  ];
  return changes.map((change) => ({ ...HEADLINE, cells, ...change }));
}

/** Every combination of what was selected, with the headline's choice for the rest; or the standard suite. */
export function planRows(selection: Selection, cells: number): RowSpec[] {
  const axes = {
    case: selection.cases,
    cells: selection.cells,
    pattern: selection.patterns,
    scheme: selection.schemes,
    variables: selection.variables,
    order: selection.orders,
  };
  if (Object.values(axes).every((values) => !values)) return standardSuite(cells);
  let rows: RowSpec[] = [{ ...HEADLINE, cells }];
  for (const [key, values] of Object.entries(axes)) {
    if (values)
      rows = rows.flatMap((row) => [...new Set<unknown>(values)].map((value) => ({ ...row, [key]: value })));
  }
  return rows;
}

export function describeRow({ case: name, scheme, order, variables, pattern }: RowSpec): string {
  return `${name}, ${scheme.toUpperCase()}${order}, ${variables}${pattern === "tiled" ? ", tiled" : ""}`;
}
