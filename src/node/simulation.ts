import type { CaseInput } from "../case/parse/schema.ts";
import { rethrowForLibrary } from "../common/library-terms.ts";
import type { SimulationOptions } from "../simulation/options.ts";
import { setUp } from "../simulation/setup/set-up.ts";
import { Simulation as CoreSimulation } from "../simulation/simulation.ts";
import { NODE_HOST } from "./host.ts";

/** A case on a back end, which a script steps and reads. It writes no files. Calls that overlap take turns. */
export class Simulation extends CoreSimulation {
  /** Sets up a shipped case by its name, a case file, or an object with a case file's keys. */
  static override async create(
    input: string | CaseInput,
    options: SimulationOptions = {},
  ): Promise<Simulation> {
    return new Simulation(await setUp(NODE_HOST, input, options).catch(rethrowForLibrary));
  }
}
