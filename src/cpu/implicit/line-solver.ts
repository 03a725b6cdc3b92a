import type { Domain } from "../../engine/domain.ts";
import { NEXT, ownedLines, PREVIOUS, type Row, rowMaker } from "../../engine/implicit/system.ts";
import { stateReader } from "../../physics/index.ts";
import { implicitLibrary } from "../../scheme/implicit/library.ts";
import type { Lines } from "../../scheme/implicit/lines.ts";
import type { Problem } from "../../scheme/problem.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import type { Library } from "../../wgsl/library.ts";

/** Relaxes (V/Δτ + J) δ = V dU/dt by block Gauss–Seidel, with each line solved exactly. J is that of `state`. */
export class LineSolver {
  /** δ, by local index. */
  readonly corrections: Float64Array;
  private readonly problem: Problem;
  private readonly library: Library;
  private readonly state: Float64Array;
  private readonly rates: Float64Array;
  /** By colour and line. */
  private readonly rows: Row[][][];
  /** By local index: the inverse of the diagonal block, once the cells before it on its line are eliminated. */
  private readonly inverses: Float64Array;
  /** The first stage's δ. */
  private readonly firsts: Float64Array;
  private readonly block: Float64Array[];
  private readonly normal = new Float64Array(3);

  constructor(problem: Problem, lines: Lines, domain: Domain, state: Float64Array, rates: Float64Array) {
    const { variableCount } = problem.equations;
    this.problem = problem;
    this.library = implicitLibrary(problem);
    this.state = state;
    this.rates = rates;
    const rowsOf = rowMaker(problem, lines, domain);
    this.rows = ownedLines(lines, domain).map((ofColour) => ofColour.map(rowsOf));
    this.corrections = new Float64Array(domain.cells.length * variableCount);
    this.firsts = new Float64Array(rates.length);
    this.inverses = new Float64Array(domain.ownedCount * variableCount ** 2);
    this.block = Array.from({ length: variableCount }, () => new Float64Array(variableCount));
  }

  /** Inverts the diagonal blocks. */
  factor(): void {
    const { library, state, rates, inverses } = this;
    const { variableCount } = this.problem.equations;
    const [ownOf, otherOf, rateOf] = [0, 1, 2].map(() => stateReader({ variableCount }));
    const [withSide, withBoundary] = [library.f64("with_side"), library.f64("with_boundary")];
    for (const line of this.rows.flat()) {
      line.forEach(({ localIndex, volume, surface, section, couplings }, place) => {
        const own = ownOf(state, localIndex);
        const waves = library.f64("unit_waves")(own);
        let block = library.f64("own_block")(waves, own, rateOf(rates, localIndex), volume, surface, section);
        couplings.forEach(({ link, normal, area, inverseDistance }, face) => {
          const n = this.vector(normal);
          if (link < 0) {
            block = withBoundary(this.kept(block), waves, own, -1 - link, n, area, inverseDistance);
            return;
          }
          const other = otherOf(state, link);
          block = withSide(this.kept(block), waves, own, other, n, area, inverseDistance);
          if (face === PREVIOUS && place > 0)
            block = library.f64("with_previous")(
              block,
              waves,
              own,
              other,
              this.inverseAt(link),
              n,
              area,
              inverseDistance,
            );
        });
        library
          .f64("inverted")(block, waves, own)
          .forEach((column, k) => {
            inverses.set(column, (localIndex * variableCount + k) * variableCount);
          });
      });
    }
  }

  /** Solves each line of a colour, with the latest δ of all others. */
  relax(colour: number): void {
    const { state, rates, corrections } = this;
    const { variableCount } = this.problem.equations;
    const [ownOf, otherOf, correctionOf] = [0, 1, 2].map(() => stateReader({ variableCount }));
    const [inflowFrom, solved] = [this.library.f64("inflow_from"), this.library.f64("solved")];
    const inflow = new Float64Array(variableCount);
    const addInflow = (
      own: Float64Array,
      { link, normal, area, inverseDistance }: Row["couplings"][number],
    ): void => {
      const part = inflowFrom(
        otherOf(state, link),
        own,
        this.vector(normal),
        area,
        inverseDistance,
        correctionOf(corrections, link),
      );
      for (let i = 0; i < variableCount; i++) inflow[i] += part[i];
    };
    for (const line of this.rows[colour]) {
      const last = line.length - 1;
      for (let place = 0; place <= last; place++) {
        const { localIndex, volume, couplings } = line[place];
        const own = ownOf(state, localIndex);
        for (let i = 0; i < variableCount; i++) inflow[i] = volume * rates[localIndex * variableCount + i];
        for (let face = 0; face < couplings.length; face++)
          if (couplings[face].link >= 0 && (face !== NEXT || place === last)) addInflow(own, couplings[face]);
        const correction = solved(this.inverseAt(localIndex), own, inflow);
        for (let i = 0; i < variableCount; i++) corrections[localIndex * variableCount + i] = correction[i];
      }
      for (let place = last - 1; place >= 0; place--) {
        const { localIndex, couplings } = line[place];
        const own = ownOf(state, localIndex);
        inflow.fill(0);
        addInflow(own, couplings[NEXT]);
        const correction = solved(this.inverseAt(localIndex), own, inflow);
        for (let i = 0; i < variableCount; i++) corrections[localIndex * variableCount + i] += correction[i];
      }
    }
  }

  /** Replaces the previous stage's `changes` by this one's, times `factor`, and leaves δ = 0 for the next. */
  takeStage(stage: number, factor: number, changes: Float64Array): void {
    const { state, corrections, firsts } = this;
    const { variableCount } = this.problem.equations;
    const [ownOf, firstOf, changeOf, correctionOf] = [0, 1, 2, 3].map(() => stateReader({ variableCount }));
    const stageChange = this.library.f64("stage_change");
    if (stage === 0) {
      firsts.set(corrections.subarray(0, firsts.length));
      changes.fill(0);
    }
    for (let row = 0, at = 0; at < changes.length; row++) {
      const change = stageChange(
        ownOf(state, row),
        INTEGRATORS.implicit[stage].fromRate,
        firstOf(firsts, row),
        changeOf(changes, row),
        correctionOf(corrections, row),
      );
      for (let i = 0; i < variableCount; i++) changes[at++] = factor * change[i];
    }
    corrections.fill(0);
  }

  private vector([x, y, z]: number[]): Float64Array {
    this.normal[0] = x;
    this.normal[1] = y;
    this.normal[2] = z;
    return this.normal;
  }

  /** A copy, since a function's result would not last through its next call. */
  private kept(columns: Float64Array[]): Float64Array[] {
    for (let k = 0; k < columns.length; k++) this.block[k].set(columns[k]);
    return this.block;
  }

  private inverseAt(localIndex: number): Float64Array[] {
    const { block, inverses } = this;
    for (let k = 0, at = localIndex * block.length ** 2; k < block.length; k++)
      for (let i = 0; i < block.length; i++) block[k][i] = inverses[at++];
    return block;
  }
}
