import { DeviceError } from "../common/errors.ts";
import type { CpuEngine } from "../cpu/engine.ts";
import type { AdapterSummary } from "../engine/backend.ts";
import type { Domain } from "../engine/domain.ts";
import type { Engine } from "../engine/engine.ts";
import type { HaloMask } from "../engine/layout/operator-blocks.ts";
import { GpuEngine } from "../gpu/engine.ts";
import { createEquations, type Equations, type EquationsDescription } from "../physics/index.ts";
import { sweepColours } from "../scheme/implicit/lines.ts";
import type { Problem } from "../scheme/problem.ts";
import type { Collective } from "./collective-errors.ts";
import type { Communicator } from "./communicator.ts";
import { Halo } from "./halo.ts";
import { planHalo } from "./halo-plan.ts";
import { cpuPort, gpuPort } from "./halo-ports.ts";
import { RankSolver } from "./rank-solver.ts";
import { buildSubdomain, type EngineMaker, type Subdomain } from "./subdomain.ts";

export interface DeviceChoice {
  backend?: "auto" | "gpu" | "cpu";
  adapter?: string;
}

export type EngineFactory = (
  problem: Problem,
  domain: Domain,
  options: DeviceChoice & { signal: AbortSignal; haloMask: HaloMask },
) => Promise<{ engine: Engine; notices: string[] }>;

/** What rank 0 gives all ranks to work on. */
export interface Assignment extends DeviceChoice {
  problem: Problem;
  owners: Int32Array;
}

/** Functions cannot travel, so each rank makes the equations anew from their description. */
async function broadcastAssignment(communicator: Communicator, given?: Assignment): Promise<Assignment> {
  const describe = ({ type, parameters, dimension }: Equations): EquationsDescription => ({
    type,
    parameters,
    dimension,
  });
  const plain = given && {
    ...given,
    problem: { ...given.problem, equations: describe(given.problem.equations) },
  };
  const { problem, ...rest } = await communicator.broadcast(0, plain);
  return { ...rest, problem: { ...problem, equations: createEquations(problem.equations) } };
}

/** What a rank tells rank 0 once it stands. */
export interface RankReport extends Pick<Engine, "kind" | "adapter" | "deviceBytes" | "reducedCells"> {
  /** The owned cells, by local index. */
  cells: Int32Array;
  haloBytes: number;
  notices: string[];
}

/** One rank's engine, from set-up to disposal. */
export class Rank {
  solver: RankSolver | undefined;
  private readonly communicator: Communicator;
  private readonly collective: Collective;
  private readonly createEngine: EngineFactory;
  private subdomain: Subdomain | undefined;
  /** After a lost device each rank asks for its own adapter again, whichever rank 0 names. */
  private adapter: AdapterSummary | null = null;

  constructor(communicator: Communicator, collective: Collective, createEngine: EngineFactory) {
    this.communicator = communicator;
    this.collective = collective;
    this.createEngine = createEngine;
  }

  /** Only rank 0 gives the assignment. */
  async open(given?: Assignment): Promise<RankReport> {
    const { communicator, collective } = this;
    const assignment = await broadcastAssignment(communicator, given);
    const { problem, owners } = assignment;
    const notices: string[] = [];
    await collective.watch((signal) => this.build(assignment, signal, notices));
    const subdomain = this.subdomain as Subdomain;
    const { engine } = subdomain;
    await this.requireOneKind(engine);
    const plan = await planHalo(communicator, problem.mesh, owners, subdomain);
    const halo = await collective.together(() => {
      const port =
        engine instanceof GpuEngine
          ? gpuPort(engine)
          : cpuPort(engine as CpuEngine, problem.equations.variableCount);
      return new Halo(communicator, collective, port, plan);
    });
    this.solver = new RankSolver(problem, subdomain, halo, collective);
    const { kind, adapter, deviceBytes, reducedCells, domain } = engine;
    this.adapter = adapter;
    const cells = domain.cells.slice(0, domain.ownedCount);
    return {
      kind,
      adapter,
      deviceBytes,
      reducedCells,
      cells,
      haloBytes: halo.bytesPerStage(sweepColours(problem.lines).length),
      notices,
    };
  }

  async close(): Promise<void> {
    const engine = this.subdomain?.engine;
    this.subdomain = undefined;
    this.solver = undefined;
    await engine?.dispose();
  }

  private async build(assignment: Assignment, signal: AbortSignal, notices: string[]): Promise<void> {
    const { problem, owners, backend } = assignment;
    const { rank } = this.communicator;
    const adapter = this.adapter?.name ?? assignment.adapter;
    const makeEngine: EngineMaker = async (domain, haloMask) => {
      const made = await this.createEngine(problem, domain, { backend, adapter, signal, haloMask });
      notices.push(...made.notices);
      return made.engine;
    };
    this.subdomain = await buildSubdomain(problem, (cell) => owners[cell] === rank, makeEngine);
  }

  /** The back ends differ in precision, so they cannot share halos. */
  private async requireOneKind({ kind }: Engine): Promise<void> {
    const someHaveAdapters = (await this.collective.least(kind === "gpu" ? 0 : 1))[0] === 0;
    await this.collective.together(() => {
      if (kind === "gpu" || !someHaveAdapters) return;
      throw new DeviceError(
        "There is no WebGPU adapter here, though other ranks have one. " +
          "Check each machine with teno devices, or use --backend cpu.",
      );
    });
  }
}
