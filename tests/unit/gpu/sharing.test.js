import { expect, test } from "vitest";
import { sharedRecords } from "../../../src/gpu/operators/shared-records.ts";
import { mappedGrid } from "../../support/lattices.js";
import { prepare, unitBox } from "../../support/solver.js";
import { expectSharingChangesNothing, roughFlow } from "./sharing.js";

const ORDER_3 = { order: 3 };

test.each([
  ["a transfinite square", (s, t) => [s, t], 0.15],
  [
    "a ring whose cells are turned and scaled copies",
    (s, t) => [Math.cos(s), Math.sin(s)].map((x) => 0.4 * Math.exp(t) * x),
    0.15,
  ],
])("shared records give the answer of the cells' own on %s", async (_, map, maxRecords) => {
  const prepared = await prepare(roughFlow(undefined, ORDER_3), { mesh: mappedGrid(48, 48, map) });
  await expectSharingChangesNothing(prepared, maxRecords, { maxChunkBytes: 300_000 });
});

test("and on a tiled mesh with periodic sides", async () => {
  const mesh = { generate: "triangles", pattern: "tiled", box: unitBox(2), h: 1 / 60, periodic: ["x", "y"] };
  await expectSharingChangesNothing(await prepare(roughFlow(mesh, ORDER_3)), 0.5);
});

test("an irregular mesh shares nothing", async () => {
  const { problem } = await prepare(
    roughFlow({ generate: "triangles", box: unitBox(2), h: 1 / 20 }, ORDER_3),
  );
  expect(sharedRecords(problem)).toBeUndefined();
});
