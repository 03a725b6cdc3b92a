import { join } from "node:path";
import { expect, test } from "vitest";
import { node, ROOT } from "../../../support/runs.js";

// Both take long on a software adapter, so it is .ci/run that has them on the GPU.
test.each([
  ["simulations", "cpu"],
  ["steps", "cpu"],
])("memory stays flat over many %s on the %s, and the script ends by itself", async (work, backend) => {
  const probe = ["--expose-gc", "--max-semi-space-size=1", join(ROOT, "tests/unit/node/run/memory-probe.js")];
  const { code, stdout, stderr } = await node([...probe, work, backend], { timeout: 170_000 }).ended;
  expect(code, stdout + stderr).toBe(0);
});
