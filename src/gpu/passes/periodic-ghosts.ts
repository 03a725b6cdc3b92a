import { turnKernel } from "../../../shaders/ghosts/periodic.wgsl.ts";
import type { Echo } from "../../engine/domain.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Dispatch } from "../device/context.ts";
import { bindGather, bindScatter, rowTexels, type Texel } from "../device/selection.ts";
import { sideTexels } from "../reduce/side-pressures.ts";
import { stageInput } from "../tables/cell-tables.ts";
import { MOST_ITEMS, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Gathers rows of `count` states, turns them, and scatters them to their copies. */
function bindEchoes(
  { problem, domain, context }: Workspace,
  echoes: Echo[],
  count: number,
  texelsOf: (row: number) => Texel[],
): Dispatch[] {
  const most = Math.floor(MOST_ITEMS / count / stateTexels(problem));
  const rows = domain.echoes?.turns.flatMap(({ matrix }) => matrix.flatMap((row) => [...row, 0])) ?? [];
  const dispatches: Dispatch[] = [];
  for (let first = 0; first < echoes.length; first += most) {
    const part = echoes.slice(first, first + most);
    const { dense, gathers } = bindGather(
      context,
      part.flatMap(({ from }) => texelsOf(from)),
    );
    dispatches.push(...gathers);
    if (problem.equations.isGas) {
      const turns = Uint32Array.from(part.flatMap(({ turn }) => Array(count).fill(turn)));
      const resources = {
        range: context.range(0, turns.length),
        dense,
        turns: context.resources.filledBuffer(turns),
        matrices: context.resources.filledBuffer(new Uint32Array(Float32Array.from(rows).buffer)),
      };
      dispatches.push(context.bind(turnKernel(problem), resources, [wholeBlocks(turns.length) / BLOCK, 1]));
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

/** What fills the turned ghosts: their states for the first stage and the later ones, and their face values. */
export function echoDispatches(workspace: Workspace): { states: Dispatch[][]; sides: Dispatch[] } {
  const { problem, cells, pointsPerSide, domain } = workspace;
  const { states = [], sides = [] } = domain.echoes ?? {};
  return {
    states: [0, 1].map((stage) =>
      bindEchoes(workspace, states, 1, (place) =>
        rowTexels(stageInput(cells, stage), place, stateTexels(problem)),
      ),
    ),
    sides: bindEchoes(workspace, sides, pointsPerSide, (side) => sideTexels(workspace, side)),
  };
}
