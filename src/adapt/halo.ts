import type { Span } from "../engine/domain.ts";
import { type WallGhost, wallGhostRules } from "../engine/ghosts/wall.ts";
import { Filling } from "./filling.ts";
import { type Fitter, LANES, type TileOperators } from "./fitter.ts";
import type { Grid, Node } from "./grid.ts";
import { type PatchProblem, problemOnTiles } from "./problem-on.ts";
import { TILE } from "./templates.ts";

/** Ghosts that are filled together. The filling's rows count from `start`. */
export interface GhostPhase extends Span {
  filling: Filling;
}

/**
 * No stencil mixes levels, so where one leaves its level it reads ghosts. The first phase has those that are means of leaves.
 * Phase ℓ has those of level ℓ that are split from coarser leaves, whose stencils may read the ghosts of the phases before.
 */
export class Halo<Fit = unknown> {
  readonly grid: Grid;
  /** By leaf. */
  readonly operators: TileOperators<Fit>[];
  /** The first local index of each of a leaf's sources, from its `sourceStarts` on. */
  readonly sources: number[] = [];
  readonly sourceStarts: number[] = [];
  readonly phases: GhostPhase[] = [];
  /** The local index after the ghosts, and that after the wall ghosts. */
  readonly firstWallGhost: number;
  readonly localCount: number;
  readonly wallGhosts: WallGhost[] = [];
  /** The problem on the leaves that have a side on the boundary, and the local index of each of its cells. */
  readonly boundary: PatchProblem;
  readonly boundaryIndices: Int32Array;

  constructor(grid: Grid, fitter: Fitter<Fit>) {
    this.grid = grid;
    this.operators = grid.leaves.map(({ tile }) => fitter.of(tile.template));
    this.firstWallGhost = this.linkSources();
    const outer = grid.leaves.filter(({ tile }) => tile.template.isAtBoundary);
    this.boundary = problemOnTiles(
      grid.forest.problem,
      outer.map(({ tile }) => tile),
    );
    this.boundaryIndices = new Int32Array(this.boundary.mesh.cellCount);
    let cell = 0;
    for (const { first, size } of outer)
      for (let lane = 0; lane < size; lane++) this.boundaryIndices[cell++] = first + lane;
    this.addWallGhosts();
    this.localCount = this.firstWallGhost + this.wallGhosts.length;
  }

  /** What a link of this leaf names. */
  localIndexOf(leaf: number, link: number): number {
    return this.sources[this.sourceStarts[leaf] + Math.floor(link / LANES)] + (link % LANES);
  }

  /** Returns the local index after the ghosts. */
  private linkSources(): number {
    const { grid, sources } = this;
    type Ghost = { level: number; id: number; quarters: number; readers: number[] };
    const known = grid.nodes.map(() => new Map<number, Ghost>());
    const byPhase: Ghost[][] = grid.nodes.map(() => []);
    grid.leaves.forEach(({ tile }: Node, leaf) => {
      const { level } = tile;
      const { reads, quarters } = this.operators[leaf];
      this.sourceStarts.push(sources.length);
      for (let i = 0; i < reads.length; i++) {
        const id = tile.idOf(reads[i]);
        const node = grid.nodes[level].get(id);
        sources.push(node?.first ?? 0);
        if (node && !node.children) continue;
        let ghost = known[level].get(id);
        if (!ghost) {
          ghost = { level, id, quarters: 0, readers: [] };
          known[level].set(id, ghost);
          byPhase[grid.find(level, id) ? 0 : level].push(ghost);
        }
        ghost.quarters |= quarters[i];
        ghost.readers.push(sources.length - 1);
      }
      sources.push(0);
    });
    let start = grid.cellCount;
    for (const ghosts of byPhase) {
      const filling = new Filling(grid);
      ghosts.forEach(({ level, id, quarters, readers }, index) => {
        filling.addTile(TILE * index, level, id, quarters);
        for (const reader of readers) sources[reader] = start + TILE * index;
      });
      this.phases.push({ start, count: TILE * ghosts.length, filling });
      start += TILE * ghosts.length;
    }
    return start;
  }

  private addWallGhosts(): void {
    const ruleOf = wallGhostRules(this.boundary);
    let firstCell = 0;
    this.grid.leaves.forEach(({ tile, first, size }, leaf) => {
      if (!tile.template.isAtBoundary) return;
      const { reads, extrapolations } = this.operators[leaf];
      this.sources[this.sourceStarts[leaf] + reads.length] = this.firstWallGhost + this.wallGhosts.length;
      for (const each of extrapolations) {
        this.wallGhosts.push({
          ...ruleOf({ ...each, cell: firstCell + each.cell }),
          localIndex: this.firstWallGhost + this.wallGhosts.length,
          base: first + each.cell,
          sources: each.sources.map((link) => this.localIndexOf(leaf, link)),
        });
      }
      firstCell += size;
    });
  }
}
