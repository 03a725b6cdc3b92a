import type { Mesh } from "../mesh/mesh.ts";
import { type Communicator, gather, scatter } from "./communicator.ts";
import type { Subdomain } from "./subdomain.ts";

/** Cells or sides of the mesh, by the rank that they come from or go to. */
export type ByPeer = Map<number, Int32Array>;

export interface Routes {
  outgoing: ByPeer;
  incoming: ByPeer;
}

/** What a rank exchanges in each stage: the states of cells, then the values on sides. */
export interface HaloPlan {
  cells: Routes;
  sides: Routes;
  /** The cells of those sides, whose corrections an implicit stage exchanges as it relaxes. */
  touching: Routes;
}

function groupByPeer(items: Int32Array, ownerOf: (item: number) => number): ByPeer {
  const lists = new Map<number, number[]>();
  for (const item of items) if (!lists.get(ownerOf(item))?.push(item)) lists.set(ownerOf(item), [item]);
  return new Map([...lists].map(([peer, list]) => [peer, Int32Array.from(list)]));
}

/** Stencils are not mutual, so a rank must be told what the others want of it. */
async function routesFor(communicator: Communicator, incoming: ByPeer): Promise<Routes> {
  const wishes = await gather(communicator, incoming);
  const wantedOf = (owner: number): ByPeer =>
    new Map(wishes.flatMap((wish, peer) => (wish.has(owner) ? [[peer, wish.get(owner) as Int32Array]] : [])));
  return { incoming, outgoing: await scatter(communicator, wantedOf) };
}

export async function planHalo(
  communicator: Communicator,
  mesh: Mesh,
  owners: Int32Array,
  { engine, usedGhosts }: Subdomain,
): Promise<HaloPlan> {
  const cells = groupByPeer(usedGhosts, (cell) => owners[cell]);
  // The engine fills the sides of rotated copies itself.
  const ghostSides = engine.domain.ghostSides.filter((side) => side < mesh.sideCells.length);
  const sides = groupByPeer(ghostSides, (side) => owners[mesh.sideCells[side]]);
  const routes = { cells: await routesFor(communicator, cells), sides: await routesFor(communicator, sides) };
  const cellsOf = (lists: ByPeer): ByPeer =>
    new Map(
      [...lists].map(([peer, list]) => [
        peer,
        Int32Array.from(new Set(list.map((side) => mesh.sideCells[side]))),
      ]),
    );
  return {
    ...routes,
    touching: { outgoing: cellsOf(routes.sides.outgoing), incoming: cellsOf(routes.sides.incoming) },
  };
}
