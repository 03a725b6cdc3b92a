import { toFields } from "../case/prepare/units.ts";
import { loadShipped, prepareCase } from "../node/case/case-file.ts";
import { packagePath } from "../node/files/package-info.ts";
import { readTextFile } from "../node/files/text-file.ts";
import { NODE_HOST } from "../node/host.ts";
import { initialRunState, Stepper } from "../simulation/stepping/stepper.ts";
import { meanDeparture } from "./fourier-field.ts";
import type { Settings } from "./measure.ts";
import { timed } from "./timing.ts";

export const ERROR_CASE = "khi-smooth";
/** The density at the case's end. scripts/khi-reference.js makes it. */
export const REFERENCE_FILE = packagePath(`cases/references/${ERROR_CASE}.json`);

/** The whole case on one mesh. The times run from reading the case to reading the answer, shaders included. */
export interface ErrorRun {
  h: number;
  cells: number;
  steps: number;
  /** The L1 error of density. */
  error: number;
  wallSeconds: number;
  cpuSeconds: number;
}

/** Like a row, it wants a process of its own. */
export async function measureErrorRun(
  h: number,
  set: string[],
  settings: Pick<Settings, "backend" | "adapter">,
): Promise<ErrorRun> {
  const { wall, cpu, result } = await timed(async () => {
    const { problem, initialState } = await prepareCase(
      await loadShipped(ERROR_CASE, [...set, `mesh.h=${h}`]),
    );
    const stepper = await Stepper.open(NODE_HOST, problem, initialRunState(initialState), settings);
    try {
      while (stepper.now.time < problem.endTime)
        await stepper.advance({ step: Infinity, time: problem.endTime });
      return { problem, state: await stepper.read(), steps: stepper.now.step };
    } finally {
      await stepper.backend.dispose();
    }
  });
  const { problem, state, steps } = result;
  const reference = JSON.parse(await readTextFile(REFERENCE_FILE));
  const error = meanDeparture(problem.mesh, toFields(problem, state).density, reference);
  return { h, cells: problem.mesh.cellCount, steps, error, wallSeconds: wall, cpuSeconds: cpu };
}
