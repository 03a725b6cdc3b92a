import type { Case } from "../case/parse/schema.ts";
import { loadShipped } from "../node/case/case-file.ts";
import { type RowSpec, WORKLOADS } from "./plan.ts";
import { rowOverrides, sizedForRow } from "./row-case.ts";

/** The shipped case that a row times, with the row's scheme, pattern and size, and any further overrides. */
export async function benchCase(spec: RowSpec, overrides: string[] = []): Promise<Case> {
  return sizedForRow(
    await loadShipped(WORKLOADS[spec.case].shipped, [...rowOverrides(spec), ...overrides]),
    spec,
  );
}
