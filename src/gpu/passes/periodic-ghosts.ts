import { rotateKernel } from "../../../shaders/ghosts/periodic.wgsl.ts";
import type { PeriodicGhost } from "../../engine/domain.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Dispatch } from "../device/context.ts";
import { bindGather, bindScatter, rowTexels, type Texel } from "../device/selection.ts";
import { sideTexels } from "../reduce/side-pressures.ts";
import { stageInput } from "../tables/cell-tables.ts";
import { MAX_ITEMS, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Gathers rows of `count` states, rotates them, and scatters them to their copies. */
function bindPeriodicGhosts(
  { problem, domain, context }: Workspace,
  periodicGhosts: PeriodicGhost[],
  count: number,
  texelsOf: (row: number) => Texel[],
): Dispatch[] {
  const most = Math.floor(MAX_ITEMS / count / stateTexels(problem));
  const rows =
    domain.periodicGhosts?.transforms.flatMap(({ matrix }) => matrix.flatMap((row) => [...row, 0])) ?? [];
  const dispatches: Dispatch[] = [];
  for (let first = 0; first < periodicGhosts.length; first += most) {
    const part = periodicGhosts.slice(first, first + most);
    const { dense, gathers } = bindGather(
      context,
      part.flatMap(({ from }) => texelsOf(from)),
    );
    dispatches.push(...gathers);
    if (problem.equations.isGas) {
      const transforms = Uint32Array.from(part.flatMap(({ transform }) => Array(count).fill(transform)));
      const resources = {
        range: context.range(0, transforms.length),
        dense,
        transforms: context.resources.filledBuffer(transforms),
        matrices: context.resources.filledBuffer(new Uint32Array(Float32Array.from(rows).buffer)),
      };
      dispatches.push(
        context.bind(rotateKernel(problem), resources, [wholeBlocks(transforms.length) / BLOCK, 1]),
      );
    }
    dispatches.push(
      ...bindScatter(
        context,
        part.flatMap(({ to }) => texelsOf(to)),
        dense,
      ),
    );
  }
  return dispatches;
}

/** What fills the rotated ghosts: their states for the first stage and the later ones, and their face values. */
export function periodicGhostDispatches(workspace: Workspace): { states: Dispatch[][]; sides: Dispatch[] } {
  const { problem, cells, pointsPerSide, domain } = workspace;
  if (workspace.chunks.levels) return { states: workspace.chunks.levels.states, sides: [] };
  const { states = [], sides = [] } = domain.periodicGhosts ?? {};
  return {
    states: [0, 1].map((stage) =>
      bindPeriodicGhosts(workspace, states, 1, (localIndex) =>
        rowTexels(stageInput(cells, stage), localIndex, stateTexels(problem)),
      ),
    ),
    sides: bindPeriodicGhosts(workspace, sides, pointsPerSide, (side) => sideTexels(workspace, side)),
  };
}
