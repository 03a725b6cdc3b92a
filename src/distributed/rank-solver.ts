import type { Advance, Clock } from "../engine/backend.ts";
import type { Engine } from "../engine/engine.ts";
import { toAdvance } from "../engine/engine-backend.ts";
import type { ExtraName, Extras } from "../engine/extra-state.ts";
import { measureDomain, type PartialMeasures } from "../engine/measure/measure.ts";
import { sweepColours } from "../scheme/implicit/lines.ts";
import type { Problem } from "../scheme/problem.ts";
import { integralCount } from "../scheme/reports/reports.ts";
import { INTEGRATORS } from "../scheme/time/integrators.ts";
import type { Collective } from "./collective-errors.ts";
import type { Halo } from "./halo.ts";
import { type Subdomain, ZONES } from "./subdomain.ts";

/** One rank's part in each call of a `Backend`. All ranks make the same calls, with arrays by local index. */
export class RankSolver {
  private readonly problem: Problem;
  private readonly engine: Engine;
  private readonly isCoreIndependent: boolean;
  private readonly halo: Halo;
  private readonly collective: Collective;
  private clock: Clock = { step: 0, time: 0 };

  constructor(problem: Problem, subdomain: Subdomain, halo: Halo, collective: Collective) {
    this.problem = problem;
    this.engine = subdomain.engine;
    this.isCoreIndependent = subdomain.isCoreIndependent;
    this.halo = halo;
    this.collective = collective;
  }

  async load(clock: Clock, state: Float64Array, extras: Extras): Promise<void> {
    const { engine, collective } = this;
    this.clock = clock;
    await collective.attempt(() => engine.load(state, extras));
    await this.halo.judge();
    await collective.together(() => engine.start(clock, clock.step, clock.time));
  }

  async advance(steps: number, until: number): Promise<Advance> {
    const { engine, collective, clock } = this;
    await collective.attempt(() => engine.start(clock, Math.min(clock.step + steps, 2 ** 32 - 2), until));
    for (;;) {
      while (await this.attemptStep());
      const status = await collective.attempt(() => engine.status());
      const [isActive] = await collective.least(Number(status?.active ?? false));
      if (status && !isActive) {
        this.clock = { step: status.step, time: status.time };
        return toAdvance(status);
      }
    }
  }

  read(): Promise<Float64Array> {
    return this.collective.together(() => this.engine.readState());
  }

  readExtra(name: ExtraName): Promise<Float64Array> {
    return this.collective.together(
      async () => (await this.engine.extras[name]?.read()) ?? new Float64Array(),
    );
  }

  async residual(): Promise<Float64Array> {
    await this.reconstruct(0);
    return this.collective.together(() => this.engine.readResidual());
  }

  /** Each exchange with the other ranks hides behind the work on one zone. */
  private async reconstruct(stage: number): Promise<void> {
    const { engine, halo, collective, isCoreIndependent } = this;
    await halo.exchangeStates(stage, () => {
      if (isCoreIndependent) engine.reconstruct(stage, ZONES.core);
    });
    await collective.attempt(() => engine.reconstruct(stage, ZONES.border));
    await halo.exchangeFaceValues(() => {
      if (!isCoreIndependent) engine.reconstruct(stage, ZONES.core);
      engine.reconstruct(stage, ZONES.rest);
    });
  }

  async troubled(): Promise<Uint8Array> {
    await this.halo.exchangeStates(0);
    return this.collective.together(() => this.engine.readTroubled());
  }

  async measure(cells: Int32Array, sides: Int32Array, flowSides: Int32Array): Promise<PartialMeasures> {
    const { problem, engine } = this;
    if (sides.length + flowSides.length + integralCount(problem.reports) > 0)
      await this.halo.exchangeStates(0);
    return this.collective.together(() => measureDomain(problem, engine, cells, sides, flowSides));
  }

  async means(): Promise<Float64Array> {
    await this.halo.exchangeStates(0);
    return this.collective.together(() => this.engine.readMeans());
  }

  /** Tells whether another step follows. If not, or in doubt, only the engine's status can say more. */
  private async attemptStep(): Promise<boolean> {
    const { engine, halo, collective } = this;
    for (let stage = 0; stage < INTEGRATORS[this.problem.integrator].length; stage++) {
      await this.reconstruct(stage);
      await collective.attempt(() => engine.update(stage));
      // The first colour starts from δ = 0 everywhere.
      for (const [turn, colour] of sweepColours(this.problem.lines).entries()) {
        if (turn > 0) await halo.exchangeCorrections();
        await collective.attempt(() => engine.implicit?.relax(colour));
      }
      if (engine.implicit) await collective.attempt(() => engine.implicit?.correct(stage));
    }
    const goesOn = await halo.judge();
    await collective.attempt(() => {
      engine.commit();
      engine.control();
    });
    return goesOn;
  }
}
