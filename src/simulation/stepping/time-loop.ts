import type { Case } from "../../case/parse/schema.ts";
import type { RunOptions } from "../options.ts";
import type { RunLog } from "../results/run-log.ts";
import { ProgressMeter } from "./progress.ts";
import { Schedule } from "./schedule.ts";
import type { Stepper } from "./stepper.ts";

/** Why a run that did not fail came to an end. */
export type Ending = "finished" | "aborted" | "steps taken" | "not converged";

interface Controls extends Pick<RunOptions, "signal" | "onProgress"> {
  /** Where the `steps` option stops the run. */
  lastStep: number;
  /** A script's own time to stop at, which may lie past the case's end. It takes the place of the snapshots' times. */
  until?: number;
  /** Whether a steady run goes on though it has converged or used its steps. */
  isEndless?: boolean;
}

/** Steps and records until the run ends, and leaves a checkpoint of that moment. */
export async function runTimeLoop(
  { time, output }: Case,
  stepper: Stepper,
  recorder: RunLog,
  { lastStep, until, isEndless, signal, onProgress }: Controls,
): Promise<Ending> {
  const schedule = new Schedule({ time, output }, recorder.prepared.problem.mesh.cellCount);
  const converges = time.steady && !isEndless;
  const limit = {
    step: converges ? Math.min(lastStep, time.steps) : lastStep,
    time: time.steady ? Infinity : (until ?? time.end),
  };
  const isRecorded = until === undefined || converges;
  const meter = new ProgressMeter(stepper.now, limit);
  let residual = recorder.convergence.relative(stepper.now.step);

  const record = async (): Promise<void> => {
    const isSnapshot = schedule.isSnapshotTime(stepper.now.time);
    if (!isRecorded || (!isSnapshot && !schedule.isRowStep(stepper.now.step))) return;
    await recorder.addRow();
    residual = recorder.convergence.relative(stepper.now.step);
    if (isSnapshot) await recorder.addSnapshot();
  };
  const ending = (): Ending | undefined => {
    const { step } = stepper.now;
    if (stepper.now.time >= limit.time) return "finished";
    // Only on the history's steps, so that a resumed run stops where an unbroken one does.
    if (converges && schedule.isRowStep(step) && recorder.convergence.state.finishedAt === step)
      return "finished";
    if (converges && step >= time.steps) return "not converged";
    if (signal?.aborted) return "aborted";
    return step >= lastStep ? "steps taken" : undefined;
  };

  await record();
  let savedAt = performance.now();
  let reason = ending();
  while (!reason) {
    const { step, time: now } = stepper.now;
    await stepper.advance(
      isRecorded
        ? { step: Math.min(limit.step, schedule.nextRowStep(step)), time: schedule.nextSnapshotTime(now) }
        : limit,
    );
    await record();
    const progress = meter.read(stepper.now, stepper.now.dt);
    onProgress?.(converges ? { ...progress, residual } : progress);
    reason = ending();
    if (reason || performance.now() - savedAt < 1000 * output.checkpoint) continue;
    await recorder.saveCheckpoint();
    savedAt = performance.now();
  }
  await recorder.saveCheckpoint();
  return reason;
}
