import { describe, test } from "vitest";
import { mappedGrid } from "../../support/lattices.js";
import { prepare, unitBox } from "../../support/solver.js";
import { expectSharingChangesNothing, roughFlow } from "./sharing.js";

describe.each([undefined, "swiftshader"])(
  "shared records give the answer of the cells' own (adapter %s)",
  (adapter) => {
    test("on transfinite triangles at order 5", async () => {
      const prepared = await prepare(roughFlow(undefined, { order: 5 }), {
        mesh: mappedGrid(50, 50, (s, t) => [s, t]),
      });
      await expectSharingChangesNothing(prepared, 0.3, { adapter });
    });

    test("on extruded prisms, whose fits are split", async () => {
      const mesh = {
        generate: "prisms",
        box: [
          [0, 1],
          [0, 1],
          [0, 6],
        ],
        h: 1 / 5,
      };
      await expectSharingChangesNothing(await prepare(roughFlow(mesh, { order: 3 })), 0.7, { adapter });
    });
  },
);

test("and on tiled mixed cells between walls", async () => {
  const mesh = { generate: "mixed", pattern: "tiled", box: unitBox(2), h: 1 / 110 };
  await expectSharingChangesNothing(await prepare(roughFlow(mesh, { order: 3 })), 0.5);
});
