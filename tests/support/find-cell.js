import { findCells } from "../../src/mesh/search/locate.ts";

/** The first cell that holds a point, or -1. */
export const findCell = (mesh, [x, y, z]) =>
  findCells(mesh, Float64Array.of(x, y, mesh.dimension === 3 ? z : 0))[0];
