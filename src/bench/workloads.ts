import type { Case } from "../case/parse/schema.ts";
import { loadCase } from "../node/case/case-file.ts";
import { shippedCases } from "../node/case/shipped-cases.ts";
import { type RowSpec, WORKLOADS } from "./plan.ts";
import { rowOverrides, sizedForRow } from "./row-case.ts";

/** By its path, lest a file of that name in the working folder be taken in its place. */
export async function loadShipped(name: string, set: string[]): Promise<Case> {
  return loadCase((await shippedCases()).get(name) as string, { set });
}

/** The shipped case that a row times, with the row's scheme, pattern and size, and any further overrides. */
export async function benchCase(spec: RowSpec, overrides: string[] = []): Promise<Case> {
  return sizedForRow(
    await loadShipped(WORKLOADS[spec.case].shipped, [...rowOverrides(spec), ...overrides]),
    spec,
  );
}
