import { expect, test } from "vitest";
import { partitionCells } from "../../../src/distributed/partition.ts";
import { cellsOfLine } from "../../../src/scheme/implicit/lines.ts";
import { duct } from "../../flows/steady/steady-flows.js";
import { prepare } from "../../support/solver.js";
import { expectSameOnRanks } from "./same-on-ranks.js";

test("implicit steps have the same bits on three ranks", async () => {
  await expectSameOnRanks(duct("mixed"), "cpu", 3);
});

test("a partitioner gets the graph of whole lines", async () => {
  const { problem } = await prepare(duct("triangles", { h: 1 / 24 }));
  const lines = problem.lines.heads.flatMap((heads) =>
    [...heads].map((head) => cellsOfLine(problem.lines, head)),
  );
  const { method, owners } = partitionCells(problem, 2, ({ starts, neighbours, weights }) => {
    const of = (line) => [...neighbours.subarray(starts[line], starts[line + 1])];
    expect(
      weights.every((_, line) => of(line).every((other) => other !== line && of(other).includes(line))),
    ).toBe(true);
    return weights.map((_, line) => line % 2);
  });
  expect(method).toBe("metis");
  expect(lines.length).toBeLessThan(problem.mesh.cellCount / 2);
  expect(lines.every((cells) => cells.every((cell) => owners[cell] === owners[cells[0]]))).toBe(true);
});
