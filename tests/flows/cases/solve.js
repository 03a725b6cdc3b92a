import { Simulation } from "../../../src/index.ts";
import { listCells } from "../../support/flow-measures.js";

/** Runs a case to its end, on the GPU unless told otherwise, and gives its cells before and after. */
export async function solve(name, set = [], backend = "gpu") {
  const simulation = await Simulation.create(name, { set, backend });
  try {
    const before = listCells(simulation.mesh, await simulation.fields());
    await simulation.advance();
    const cells = listCells(simulation.mesh, await simulation.fields());
    return { before, cells, errors: await simulation.errors() };
  } finally {
    await simulation.dispose();
  }
}
