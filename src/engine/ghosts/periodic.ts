import { Copies } from "../../mesh/periodic/copies.ts";
import { unrolledMesh } from "../../mesh/periodic/unroll.ts";
import { sharedArray } from "../../mesh/shared-array.ts";
import { discretise } from "../../scheme/discretise.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Domain, Echo } from "../domain.ts";
import type { OperatorSource } from "../layout/operator-blocks.ts";

/** How many faces lie between a cell and the farthest member of its stencils, at most, on most meshes. */
export function usualReach({ mesh, plans }: Problem): number {
  const members = Object.values(plans).map(({ stencils }) =>
    stencils.reduce((sum, stencil) => sum + stencil.members, 0),
  );
  return Math.ceil(2 * Math.max(...members) ** (1 / mesh.dimension));
}

/**
 * What an engine solves where periodic sides differ by a rotation: turned copies of the nearby cells lie beyond those
 * sides, as ghosts. So fits and fluxes know nothing of turns, and the engine has only to fill the copies.
 */
export function unrolled(problem: Problem): { problem: Problem; copies?: Copies } {
  if (!problem.mesh.turns) return { problem };
  const copies = new Copies(problem.mesh, usualReach(problem));
  return { problem: discretise({ ...problem, mesh: unrolledMesh(problem.mesh, copies) }), copies };
}

/** The arguments for an engine, with the turned copies if the mesh needs any. */
export function withTurnedGhosts(
  given: Problem,
  domain: Domain,
  source: OperatorSource,
): [Problem, Domain, OperatorSource] {
  const { problem, copies } = unrolled(given);
  if (!copies) return [given, domain, source];
  const { cellCount, cellSideStart, sideTwins, sideCells } = problem.mesh;
  const firstCopy = given.mesh.cellCount;
  const cells = new Int32Array(domain.cells.length + copies.originals.length);
  const places = sharedArray(Int32Array, cellCount);
  cells.set(domain.cells);
  places.set(domain.places);
  const isOwned = (cell: number): boolean =>
    cell < firstCopy && places[cell] >= 0 && places[cell] < domain.ownedCount;
  const [states, sides]: Echo[][] = [[], []];
  copies.originals.forEach((original, copy) => {
    const [cell, place, turn] = [firstCopy + copy, domain.cells.length + copy, copies.turnIndices[copy]];
    cells[place] = cell;
    places[cell] = place;
    if (places[original] >= 0) states.push({ from: places[original], to: place, turn });
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      if (sideTwins[side] >= 0 && isOwned(sideCells[sideTwins[side]]))
        sides.push({ from: cellSideStart[original] + side - cellSideStart[cell], to: side, turn });
    }
  });
  const ghostSides = Int32Array.from([...domain.ghostSides, ...sides.map(({ to }) => to)]);
  const echoes = { turns: copies.turns, states, sides };
  return [
    problem,
    { ...domain, cells, places, ghostSides, echoes },
    marking(source, copies.originals, isOwned),
  ];
}

/** A stencil that reaches a copy needs its original, which may be another rank's. */
function marking(
  source: OperatorSource,
  originals: number[],
  isOwned: (cell: number) => boolean,
): OperatorSource {
  return async (context, ...rest) => {
    const wanted = context.outreach?.marks;
    if (!wanted) return source(context, ...rest);
    const marks = sharedArray(Uint8Array, context.mesh.cellCount);
    await source({ ...context, outreach: { marks } }, ...rest);
    originals.forEach((original, copy) => {
      if (!isOwned(original)) marks[original] |= marks[wanted.length + copy];
    });
    wanted.set(wanted.map((mark, cell) => mark | marks[cell]));
  };
}
