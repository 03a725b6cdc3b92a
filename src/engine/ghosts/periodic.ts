import { Copies } from "../../mesh/periodic/copies.ts";
import { joinedAtMirrors, partedAtMirrors } from "../../mesh/periodic/mirrors.ts";
import { unrolledMesh } from "../../mesh/periodic/unroll.ts";
import { sharedArray, sharedCopy } from "../../mesh/shared-array.ts";
import { discretise } from "../../scheme/discretise.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Domain, PeriodicGhost } from "../domain.ts";
import type { OperatorSource } from "../layout/operator-blocks.ts";

/** How many faces lie between a cell and the farthest member of its stencils, at most, on most meshes. */
export function usualHaloDepth({ mesh, plans }: Problem): number {
  const members = Object.values(plans).map(({ stencils }) =>
    stencils.reduce((sum, stencil) => sum + stencil.members, 0),
  );
  return Math.ceil(2 * Math.max(...members) ** (1 / mesh.dimension));
}

/** Stencils reach about this share of the usual depth. Behind a mirror, a cell that is missing only makes one lean. */
const MIRROR_REACH = 0.4;

/**
 * What an engine solves where periodic sides differ by a rotation, or walls are mirrors: copies of the nearby cells lie
 * beyond those sides, as ghosts. So fits and fluxes know nothing of transforms, and the engine has only to fill the copies.
 */
export function unrolled(problem: Problem): { problem: Problem; copies?: Copies } {
  const { mesh, mirrors } = problem;
  if (!mesh.transforms && mirrors.length === 0) return { problem };
  const joined = joinedAtMirrors(mesh, mirrors);
  const copies = new Copies(joined, usualHaloDepth(problem) * (mesh.transforms ? 1 : MIRROR_REACH));
  const whole = partedAtMirrors(unrolledMesh(joined, copies));
  return { problem: discretise({ ...problem, mesh: whole }), copies };
}

/** The arguments for an engine, with the copies if the mesh needs any. */
export function withPeriodicGhosts(
  given: Problem,
  domain: Domain,
  source: OperatorSource,
): [Problem, Domain, OperatorSource] {
  const { problem, copies } = unrolled(given);
  if (!copies) return [given, domain, source];
  const { cellCount, cellSideStart, sideTwins, sideCells } = problem.mesh;
  const firstCopy = given.mesh.cellCount;
  const cells = new Int32Array(domain.cells.length + copies.originals.length);
  const localIndices = sharedArray(Int32Array, cellCount);
  cells.set(domain.cells);
  localIndices.set(domain.localIndices);
  const isOwned = (cell: number): boolean =>
    cell < firstCopy && localIndices[cell] >= 0 && localIndices[cell] < domain.ownedCount;
  const [states, sides]: PeriodicGhost[][] = [[], []];
  copies.originals.forEach((original, copy) => {
    const [cell, localIndex, transform] = [
      firstCopy + copy,
      domain.cells.length + copy,
      copies.transformIndices[copy],
    ];
    cells[localIndex] = cell;
    localIndices[cell] = localIndex;
    if (localIndices[original] >= 0) states.push({ from: localIndices[original], to: localIndex, transform });
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      if (sideTwins[side] >= 0 && isOwned(sideCells[sideTwins[side]]))
        sides.push({ from: cellSideStart[original] + side - cellSideStart[cell], to: side, transform });
    }
  });
  const ghostSides = Int32Array.from([...domain.ghostSides, ...sides.map(({ to }) => to)]);
  const originals = sharedCopy(Int32Array, copies.originals);
  const periodicGhosts = { transforms: copies.transforms, states, sides };
  return [
    problem,
    { ...domain, cells, localIndices, ghostSides, periodicGhosts },
    (context, ...rest) => source({ ...context, originals, areAllMirrored: !given.mesh.transforms }, ...rest),
  ];
}
