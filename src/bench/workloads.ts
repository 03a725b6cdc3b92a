import type { Case } from "../case/schema.ts";
import { loadCase } from "../node/case/case-file.ts";
import { shippedCases } from "../node/case/shipped-cases.ts";
import { type RowSpec, WORKLOADS } from "./plan.ts";
import { rowOverrides, sizedForRow } from "./row-case.ts";

/** The shipped case that a row times, with the row's scheme, pattern and size, and any further overrides. */
export async function benchCase(spec: RowSpec, overrides: string[] = []): Promise<Case> {
  // By its path, lest a file of that name in the working folder be timed in its place.
  const path = (await shippedCases()).get(WORKLOADS[spec.case].shipped) as string;
  return sizedForRow(await loadCase(path, { set: [...rowOverrides(spec), ...overrides] }), spec);
}
