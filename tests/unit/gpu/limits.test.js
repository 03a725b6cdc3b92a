import { expect, test } from "vitest";
import { attemptStep } from "../../../src/engine/engine-backend.ts";
import { createBackend, withDryEngine } from "../../../src/node/engines/backends.ts";
import { smoothFlow } from "../../support/flows.js";
import { prepare } from "../../support/solver.js";

test("a case whose widest table does not fit a binding is refused, though its states fit", async () => {
  const { problem } = await prepare(
    smoothFlow("triangles", 2, 1 / 24, { order: 3 }, { integrator: "ssprk104" }),
  );
  const limits = { maxStorageBufferBindingSize: 24 * problem.mesh.cellCount, maxBufferSize: 2 ** 30 };
  await withDryEngine(problem, {}, () => {});
  await expect(createBackend(problem, { device: { limits } })).rejects.toThrow(
    /can address \d+ cells of this case/,
  );
});

// 5 million tetrahedra fill 23 bindings of 2 GiB with their records, as these do of 8 MiB.
test("tetrahedra whose records fill many bindings take few dispatches, none indirect, in short submissions", async () => {
  const { problem, initialState } = await prepare("explosion-3d", {
    set: ["mesh.h=0.105", "mesh.curved=false"],
  });
  const maxChunkBytes = (2 ** 31 * problem.mesh.cellCount) / 5e6;
  await withDryEngine(problem, { maxChunkBytes }, (engine) => {
    const { context, chunks } = engine.workspace;
    expect(chunks.chunks.flatMap(({ records }) => records).length).toBeGreaterThan(20);
    expect(engine.dispatchesPerStage).toBeLessThan(170);
    engine.load(initialState);
    expect(context.record(() => attemptStep(problem, engine)).some(({ indirect }) => indirect)).toBe(false);
    attemptStep(problem, engine);
    expect(context.queued.length).toBeLessThan(64);
  });
});
