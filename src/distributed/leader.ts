import { Collective, CollectiveError, type Interrupts } from "./collective-errors.ts";
import { type Communicator, gather, scatter } from "./communicator.ts";
import { type Assignment, type EngineFactory, Rank, type RankReport } from "./rank.ts";
import type { RankSolver } from "./rank-solver.ts";

type Call = keyof RankSolver;
type Command = { name: "open" | "close" | "leave" } | { name: "call"; call: Call; inputs: unknown[] };

/** The ranks of one run. Rank 0 gives the commands, and all ranks carry them out together. */
export class RankGroup {
  readonly rank: number;
  readonly size: number;
  private readonly communicator: Communicator;
  private readonly interrupts: Interrupts;
  private readonly own: Rank;

  constructor(communicator: Communicator, createEngine: EngineFactory, interrupts: Interrupts) {
    this.rank = communicator.rank;
    this.size = communicator.size;
    this.communicator = communicator;
    this.interrupts = interrupts;
    this.own = new Rank(communicator, new Collective(communicator, interrupts), createEngine);
  }

  /** All that the other ranks do. Failures are for rank 0 to report. */
  async serve(): Promise<void> {
    for (;;) {
      const command = await this.communicator.receive<Command>(0);
      if (command.name === "leave") return;
      await this.carryOut(command).catch(() => {});
      if (command.name === "open") this.interrupts.listen();
    }
  }

  async open(assignment: Assignment): Promise<RankReport[]> {
    try {
      return (await this.order(() => ({ name: "open" }), assignment)) as RankReport[];
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** Calls every rank's solver, and gives the results by rank. */
  async call<Name extends Call>(
    call: Name,
    inputsFor: (rank: number) => Parameters<RankSolver[Name]>,
  ): Promise<Awaited<ReturnType<RankSolver[Name]>>[]> {
    if (!this.own.solver) throw new Error("The back end has been disposed of.");
    const results = await this.order((rank) => ({ name: "call", call, inputs: inputsFor(rank) }));
    return results as Awaited<ReturnType<RankSolver[Name]>>[];
  }

  async close(): Promise<void> {
    await this.order(() => ({ name: "close" }));
  }

  /** Ends the other ranks' `serve`. */
  async dismiss(): Promise<void> {
    await scatter<Command>(this.communicator, () => ({ name: "leave" }));
  }

  private async order(commandFor: (rank: number) => Command, assignment?: Assignment): Promise<unknown[]> {
    return this.carryOut(await scatter(this.communicator, commandFor), assignment);
  }

  private async carryOut(command: Command, assignment?: Assignment): Promise<unknown[]> {
    const { communicator, own } = this;
    const perform = (): Promise<unknown> => {
      if (command.name !== "call") return command.name === "open" ? own.open(assignment) : own.close();
      const solver = own.solver as RankSolver;
      return Reflect.apply(solver[command.call], solver, command.inputs);
    };
    try {
      return await gather(communicator, await perform());
    } catch (error) {
      if (error instanceof CollectiveError) throw error.cause;
      return communicator.abort(error);
    }
  }
}
