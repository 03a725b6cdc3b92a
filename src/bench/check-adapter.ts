import { readFile } from "node:fs/promises";
import type { AdapterSummary } from "../engine/backend.ts";
import { loadShipped, prepareCase } from "../node/case/case-file.ts";
import { createBackend } from "../node/engines/backends.ts";
import { packagePath } from "../node/files/package-info.ts";
import { CHECKED_CASES, type Check, type CheckHost, runChecks } from "./check.ts";
import { describePlatform, type Platform } from "./platform.ts";

export interface CheckReport extends Platform {
  passed: boolean;
  checks: Check[];
}

/** `teno bench --check`. */
export async function checkAdapter(
  wanted: string | undefined,
  onCheck: (check: Check) => void,
): Promise<CheckReport> {
  const platform = await describePlatform({ backend: "gpu", adapter: wanted });
  const adapter = platform.adapter as AdapterSummary;
  const host: CheckHost = {
    norms: async (name) => JSON.parse(await readFile(packagePath(`cases/norms/${name}.json`), "utf8")),
    prepare: async (name, set) => prepareCase(await loadShipped(name, set)),
    open: ({ problem }, tuning) =>
      createBackend(problem, { backend: "gpu", adapter: adapter.name, ...tuning }),
  };
  const checks: Check[] = [];
  for await (const check of runChecks(host, CHECKED_CASES)) {
    checks.push(check);
    onCheck(check);
  }
  return { ...platform, passed: checks.every(({ passed }) => passed), checks };
}
