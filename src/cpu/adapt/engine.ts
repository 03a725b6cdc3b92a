import type { GridEngine } from "../../adapt/backend.ts";
import type { Filling } from "../../adapt/filling.ts";
import type { Fitter } from "../../adapt/fitter.ts";
import { tileCell } from "../../adapt/fitter.ts";
import { Forest } from "../../adapt/forest.ts";
import { levelLibrary } from "../../adapt/functions.ts";
import { Grid } from "../../adapt/grid.ts";
import { Halo } from "../../adapt/halo.ts";
import { leafProblem } from "../../adapt/leaf-problem.ts";
import { tileFaces } from "../../adapt/tile-faces.ts";
import type { Extras } from "../../engine/extra-state.ts";
import { sweptVolumes } from "../../mesh/geometry/revolved.ts";
import { statesPerSide } from "../../reconstruction/plan.ts";
import type { AdaptiveProblem, Problem } from "../../scheme/problem.ts";
import type { Library } from "../../wgsl/library.ts";
import { CpuEngine } from "../engine.ts";
import { fillWallGhosts } from "../ghosts.ts";
import { Filler, Splitter } from "./filler.ts";
import { Jumps } from "./jumps.ts";
import { type F64Fit, f64Fitter, leafBlocks } from "./operators.ts";

/** At order 5 these take some 16 GB. */
const MAX_CELLS = 2 ** 21;

/** What outlasts a grid. */
interface Lasting {
  fitter: Fitter<F64Fit>;
  splitters: Splitter[];
  library: Library;
}

/** The leaves' problem, with a cell for each ghost. Those have no sides, but the last has the halves of the jumps' coarse sides. */
function withGhosts(problem: Problem, localCount: number, jumps: number[]): Problem {
  const { mesh } = problem;
  const sideCount = mesh.sideCells.length;
  const cellSideStart = new Int32Array(localCount + 1).fill(sideCount);
  const sideCells = new Int32Array(sideCount + (2 * jumps.length) / 3);
  cellSideStart.set(mesh.cellSideStart);
  cellSideStart[localCount] = sideCells.length;
  sideCells.set(mesh.sideCells);
  for (let half = 0; sideCount + half < sideCells.length; half++)
    sideCells[sideCount + half] = jumps[3 * (half >> 1)] >> 2;
  return { ...problem, wallSides: new Int32Array(), mesh: { ...mesh, cellSideStart, sideCells } };
}

/** The f64 engine on one grid. */
export class CpuGridEngine extends CpuEngine implements GridEngine {
  readonly halo: Halo<F64Fit>;
  readonly maxCells = MAX_CELLS;
  private readonly lasting: Lasting;
  private readonly filler: Filler;
  private readonly jumps: Jumps;
  private carried: Float64Array | undefined;

  static onRoots(problem: AdaptiveProblem): CpuGridEngine {
    const splitters: Splitter[] = [];
    for (const plan of Object.values(problem.plans)) splitters[plan.kind] = new Splitter(problem, plan);
    const lasting = { fitter: f64Fitter(problem), splitters, library: levelLibrary(problem) };
    return new CpuGridEngine(new Grid(new Forest(problem), () => false), lasting);
  }

  private constructor(grid: Grid, lasting: Lasting) {
    const halo = new Halo(grid, lasting.fitter);
    const faces = tileFaces(grid);
    const leaves = leafProblem(grid, faces);
    const domain = grid.domain(halo.localCount + 1);
    const problem = withGhosts(leaves, domain.cells.length, faces.jumps);
    const blocks = leafBlocks(halo);
    super(problem, domain, blocks, Math.max(...Object.values(problem.plans).map(statesPerSide)));
    this.halo = halo;
    this.lasting = lasting;
    this.filler = new Filler(halo, blocks, sweptVolumes(leaves.mesh), lasting.splitters, lasting.library);
    this.jumps = new Jumps(grid.forest.problem, problem, domain, faces.jumps, this.faceValues);
    const neighbours = halo.operators.flatMap((tile, leaf) =>
      tile.fits.flatMap((_, lane) =>
        Array.from(tileCell(tile, lane).neighbours, (link) => halo.localIndexOf(leaf, link)),
      ),
    );
    this.reconstruction.neighbours.set(neighbours);
  }

  load(state: Float64Array, extras?: Extras): void {
    super.load(state.length > 0 ? state : (this.carried as Float64Array), extras);
    this.carried = undefined;
  }

  reconstruct(stage: number, zone: number): void {
    this.fillGhosts(this.stageInput(stage));
    super.reconstruct(stage, zone);
  }

  async readSharpness(): Promise<Float32Array> {
    const { variableCount } = this.problem.equations;
    const { library } = this.lasting;
    const [sharpness, primitives] = [library.f64("sharpness"), library.f64("primitives")];
    const [state, difference] = [this.stageInput(0), new Float64Array(variableCount)];
    const stateOf = (localIndex: number): Float64Array => state.subarray(localIndex * variableCount);
    const { slotStart } = this.faceValues;
    this.fillGhosts(state);
    return Float32Array.from(this.halo.grid.leaves, ({ first, size }) => {
      let sharpest = 0;
      for (let cell = first; cell < first + size; cell++) {
        const own = primitives(stateOf(cell)).slice();
        difference.fill(0);
        for (const neighbour of this.reconstruction.neighbours.subarray(
          slotStart[cell],
          slotStart[cell + 1],
        )) {
          const other = primitives(stateOf(neighbour));
          for (let i = 0; i < variableCount; i++) difference[i] += other[i] - own[i];
        }
        sharpest = Math.max(sharpest, sharpness(stateOf(cell), difference));
      }
      return sharpest;
    });
  }

  movedTo(grid: Grid, transfer?: Filling): CpuGridEngine {
    const next = new CpuGridEngine(grid, this.lasting);
    if (!transfer) return next;
    next.carried = new Float64Array(grid.cellCount * this.problem.equations.variableCount);
    this.filler.fill(transfer, this.stageInput(0), next.carried);
    return next;
  }

  protected findOutflows(input: Float64Array, time: number): void {
    super.findOutflows(input, time);
    this.jumps.integrate(input, this.faceValues, time, this.problem.equations.variableCount);
  }

  private fillGhosts(state: Float64Array): void {
    const { equations } = this.problem;
    for (const { start, filling } of this.halo.phases) {
      this.filler.fill(filling, state, state.subarray(start * equations.variableCount));
      fillWallGhosts(equations, this.halo.wallGhosts, state);
    }
  }
}
