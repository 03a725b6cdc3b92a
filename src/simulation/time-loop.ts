import type { Case } from "../case/schema.ts";
import type { RunOptions } from "./options.ts";
import { ProgressMeter } from "./progress.ts";
import type { RunLog } from "./run-log.ts";
import { Schedule } from "./schedule.ts";
import type { Stepper } from "./stepper.ts";

/** Why a run that did not fail came to an end. */
export type Ending = "finished" | "aborted" | "steps taken" | "not converged";

interface Controls extends Pick<RunOptions, "signal" | "onProgress"> {
  /** Where the `steps` option stops the run. */
  lastStep: number;
}

/** Steps and records until the run ends, and leaves a checkpoint of that moment. */
export async function runTimeLoop(
  { time, output }: Case,
  stepper: Stepper,
  recorder: RunLog,
  { lastStep, signal, onProgress }: Controls,
): Promise<Ending> {
  const schedule = new Schedule({ time, output }, stepper.problem.mesh.cellCount);
  const limit = time.steady
    ? { step: Math.min(lastStep, time.steps), time: Infinity }
    : { step: lastStep, time: time.end };
  const meter = new ProgressMeter(stepper.now, limit);
  let residual = recorder.convergence.relative(stepper.now.step);

  const record = async (): Promise<void> => {
    const isSnapshot = schedule.isSnapshotTime(stepper.now.time);
    if (!isSnapshot && !schedule.isRowStep(stepper.now.step)) return;
    await recorder.addRow();
    residual = recorder.convergence.relative(stepper.now.step);
    if (isSnapshot) await recorder.addSnapshot();
  };
  const ending = (): Ending | undefined => {
    const { step } = stepper.now;
    if (stepper.now.time >= limit.time) return "finished";
    // Only on the history's steps, so that a resumed run stops where an unbroken one does.
    if (time.steady && step > 0 && schedule.isRowStep(step) && residual <= time.tolerance) return "finished";
    if (time.steady && step >= time.steps) return "not converged";
    if (signal?.aborted) return "aborted";
    return step >= lastStep ? "steps taken" : undefined;
  };

  await record();
  let savedAt = performance.now();
  let reason = ending();
  while (!reason) {
    await stepper.advance({
      step: Math.min(limit.step, schedule.nextRowStep(stepper.now.step)),
      time: schedule.nextSnapshotTime(stepper.now.time),
    });
    await record();
    const progress = meter.read(stepper.now, stepper.now.dt);
    onProgress?.(time.steady ? { ...progress, residual } : progress);
    reason = ending();
    if (reason || performance.now() - savedAt < 1000 * output.checkpoint) continue;
    await recorder.saveCheckpoint();
    savedAt = performance.now();
  }
  await recorder.saveCheckpoint();
  return reason;
}
