import type { Filling } from "../../adapt/filling.ts";
import type { TileCell } from "../../adapt/fitter.ts";
import { tileCell } from "../../adapt/fitter.ts";
import { levelLibrary } from "../../adapt/functions.ts";
import type { Halo } from "../../adapt/halo.ts";
import { TILE } from "../../adapt/templates.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import type { AdaptiveProblem } from "../../scheme/problem.ts";
import type { Library } from "../../wgsl/library.ts";
import type { CellBlock } from "../reconstruct/reconstruction.ts";
import { MISSING_STENCIL, Reconstructor } from "../reconstruct/reconstructor.ts";
import type { F64Fit } from "./operators.ts";

/** Finds the states of a cell's children, for cells of one kind. */
export class Splitter {
  private readonly plan: CellPlan;
  private readonly reconstructor: Reconstructor;
  private readonly library: Library;
  private readonly betas: Float64Array[];
  private readonly deviations: Float64Array[];

  constructor(problem: AdaptiveProblem, plan: CellPlan) {
    const states = (length: number): Float64Array[] =>
      Array.from({ length }, () => new Float64Array(problem.equations.variableCount));
    this.plan = plan;
    this.reconstructor = new Reconstructor(problem, { ...plan, judgesSmoothness: false });
    this.library = levelLibrary(problem, { POINTS: 4, STENCILS: plan.stencils.length });
    this.betas = states(plan.stencils.length);
    this.deviations = states(4);
  }

  /** Their deviations from the average, which last until the next call. */
  split(
    state: Float64Array,
    { run, operators }: CellBlock,
    lane: number,
    cell: TileCell<F64Fit>,
  ): Float64Array[] {
    const { plan, reconstructor, library, betas, deviations } = this;
    const { variableRows } = reconstructor;
    const average = state.subarray((run.start + lane) * variableRows.length);
    reconstructor.fit(state, run.start + lane, operators, lane);
    const eachRow = (
      use: (stencil: number, row: number, variable: number, coefficient: number) => void,
    ): void => {
      for (let variable = 0; variable < variableRows.length; variable++)
        for (let stencil = 0, at = 0; stencil < betas.length; stencil++)
          for (let row = 0; row < plan.stencils[stencil].unknowns; row++)
            use(stencil, row, variable, variableRows[variable][at++]);
    };
    for (const [stencil, beta] of betas.entries())
      beta.fill((cell.missingStencils >> stencil) & 1 ? MISSING_STENCIL : 0);
    eachRow((stencil, _, variable, coefficient) => {
      betas[stencil][variable] += coefficient * coefficient;
    });
    const weights = library.f64("pooled_weights")(betas, average);
    for (const deviation of deviations) deviation.fill(0);
    eachRow((stencil, row, variable, coefficient) => {
      for (let child = 0; child < 4; child++)
        deviations[child][variable] += weights[stencil] * coefficient * cell.fit.childMeans[4 * row + child];
    });
    return library.f64("admissible_deviations")(average, deviations);
  }
}

/** Carries out the fillings of one grid. */
export class Filler {
  private readonly halo: Halo<F64Fit>;
  private readonly blocks: CellBlock[];
  private readonly volumes: Float64Array;
  private readonly splitters: Splitter[];
  private readonly library: Library;

  /** `splitters` are by kind. */
  constructor(
    halo: Halo<F64Fit>,
    blocks: CellBlock[],
    volumes: Float64Array,
    splitters: Splitter[],
    library: Library,
  ) {
    this.halo = halo;
    this.blocks = blocks;
    this.volumes = volumes;
    this.splitters = splitters;
    this.library = library;
  }

  fill({ copies, means, splits }: Filling, state: Float64Array, out: Float64Array): void {
    const { halo, volumes } = this;
    const { forest, runs } = halo.grid;
    const value = new Float64Array(forest.problem.equations.variableCount);
    const { length } = value;
    const turned = this.library.f64("turned");
    const matrices = forest.transforms.map(([a, b, c, d]) => [Float64Array.of(a, b), Float64Array.of(c, d)]);
    const store = (row: number, transform: number): void =>
      out.set(turned(value, matrices[transform][0], matrices[transform][1]), row * length);
    for (let at = 0; at < copies.length; at += 4)
      out.set(
        state.subarray(copies[at + 1] * length, (copies[at + 1] + copies[at + 2]) * length),
        copies[at] * length,
      );
    for (let at = 0; at < means.length; at += 4) {
      const [first, end] = [means[at + 1], means[at + 1] + means[at + 2]];
      for (let i = 0; i < length; i++) {
        let [sum, volume] = [0, 0];
        for (let cell = first; cell < end; cell++) {
          sum += volumes[cell] * (state[cell * length + i] - state[first * length + i]);
          volume += volumes[cell];
        }
        value[i] = state[first * length + i] + sum / volume;
      }
      store(means[at], means[at + 3]);
    }
    let firstLeaf = 0;
    runs.forEach(({ kind, start, leaves }, run) => {
      for (let at = 0, entries = splits[run]; at < entries.length; at += 4) {
        const parent = entries[at + 1];
        const [leaf, lane] = [firstLeaf + Math.floor((parent - start) / TILE), (parent - start) % TILE];
        const deviations = this.splitters[kind].split(
          state,
          this.blocks[leaf],
          lane,
          tileCell(halo.operators[leaf], lane),
        );
        for (let child = 0; child < 4; child++) {
          for (let i = 0; i < length; i++) value[i] = state[parent * length + i] + deviations[child][i];
          store(entries[at] + child, entries[at + 3]);
        }
      }
      firstLeaf += leaves.length;
    });
  }
}
