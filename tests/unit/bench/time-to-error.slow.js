import { expect, test } from "vitest";
import { measureErrorRun } from "../../../src/bench/error-run.ts";

// The reference is a run on squares, so this also notices one that no longer belongs to the case.
test("smooth KHI on triangles tends to the stored reference, and is within 0.002 of it at h = 1/58", async () => {
  const errorAt = async (count) => (await measureErrorRun(1 / count, [], { backend: "gpu" })).error;
  const shipped = await errorAt(58);
  expect(shipped).toBeLessThan(0.002);
  expect(await errorAt(29)).toBeGreaterThan(4 * shipped);
});
