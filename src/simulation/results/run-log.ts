import { VOLUME_FIELD } from "../../case/initial/earlier-state.ts";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import type { NamedFields } from "../../case/prepare/units.ts";
import type { Clock } from "../../engine/backend.ts";
import { sweptVolumes } from "../../mesh/geometry/revolved.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { vtuChunks } from "../../output/vtu.ts";
import { constantsOf } from "../../physics/index.ts";
import { Convergence } from "../stepping/convergence.ts";
import type { Stepper } from "../stepping/stepper.ts";
import { type Checkpoint, equationsFingerprint } from "./checkpoint.ts";
import { captureFields, type Measurements, takeMeasurements } from "./measurements.ts";

/** What a run's rows, snapshots and checkpoints hold. It keeps none; a subclass sends them to a folder or a page. */
export class RunLog {
  readonly convergence: Convergence;
  readonly prepared: PreparedCase;
  readonly stepper: Stepper;
  protected historyStep: number;
  private latest: (Measurements & { step: number }) | undefined;

  constructor(
    prepared: PreparedCase,
    stepper: Stepper,
    start: Pick<Checkpoint, "historyStep" | "residual"> = { historyStep: -1, residual: { last: 0, peak: 0 } },
  ) {
    this.prepared = prepared;
    this.stepper = stepper;
    this.historyStep = start.historyStep;
    const { time } = prepared.case;
    this.convergence = new Convergence(
      prepared.problem,
      time.steady ? time.tolerance : 0,
      start.residual,
      stepper.backend.kind,
    );
  }

  async addSnapshot(): Promise<void> {}

  async saveCheckpoint(): Promise<void> {}

  protected async keepRow(_row: Record<string, number>): Promise<void> {}

  async measure(): Promise<Measurements> {
    const { step } = this.stepper.now;
    if (this.latest?.step === step) return this.latest;
    this.latest = { ...(await takeMeasurements(this.prepared, this.stepper)), step };
    // A back end that has only loaded a state knows no residual; the checkpoint's holds until it steps.
    if (this.stepper.work.steps > 0) this.convergence.observe(this.latest);
    return this.latest;
  }

  /** Adds the current step to the history, unless it is there. */
  async addRow(): Promise<void> {
    const { step } = this.stepper.now;
    if (step <= this.historyStep) return;
    const row = await this.row();
    if (this.prepared.problem.isSteady)
      this.convergence.judge(step, await this.measure(), this.stepper.work.steps > 0);
    this.historyStep = step;
    await this.keepRow(row);
  }

  /** Reads the current state, and gives what turns it into fields and into a VTU file, at any later time. */
  async capture(): Promise<{ mesh: Mesh; fields(): NamedFields; chunks(): Iterable<Uint8Array> }> {
    const make = await captureFields(this.stepper);
    const troubled = await this.stepper.backend.troubled();
    const {
      problem: { mesh, equations, scheme },
      now: { time, step },
    } = this.stepper;
    let known: NamedFields | undefined;
    const fields = (): NamedFields => {
      known ??= make();
      return known;
    };
    const details = { troubled, time, step, constants: constantsOf(equations.parameters), scheme };
    const chunks = () =>
      vtuChunks(mesh, { ...fields(), ...(mesh.curves && { [VOLUME_FIELD]: sweptVolumes(mesh) }) }, details);
    return { mesh, fields, chunks };
  }

  async checkpoint(identity: Pick<Checkpoint, "mesh" | "case">, snapshots: Clock[]): Promise<Checkpoint> {
    const { problem } = this.prepared;
    const { state, sums, boundaryMemory, leaves } = await this.stepper.runState();
    if (problem.isSteady) await this.measure();
    return {
      ...identity,
      ranges: this.prepared.carriedRanges,
      equations: equationsFingerprint(problem, this.stepper.now.time),
      scales: problem.scales,
      ...this.stepper.now,
      residual: this.convergence.state,
      historyStep: this.historyStep,
      snapshots,
      state,
      leaves,
      boundaryMemory,
      ...(sums && { averageFrom: problem.averageFrom, sums }),
    };
  }

  protected async row(): Promise<Record<string, number>> {
    const { columns } = await this.measure();
    const { step, time, dt } = this.stepper.now;
    const residual = this.prepared.problem.isSteady && { residual: this.convergence.relative(step) };
    return { step, time, dt, ...residual, ...columns };
  }
}
