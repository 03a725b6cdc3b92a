import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Outcome } from "../node/run/job.ts";
import { STOP_SIGNALS } from "./signals.ts";

/** The step at which the process before this one gave up. */
const STRANDED_AT = "TENO_STRANDED_AT";

/**
 * Direct3D 12 hands a process the same dead device again, so a run that has lost its own goes on in a new process,
 * whose exit code this one takes. Returns false if the last such process came no further.
 */
export async function resumeInFreshProcess(
  { summary, strandedAt }: Outcome,
  steps?: number,
): Promise<boolean> {
  if (strandedAt === undefined || process.env[STRANDED_AT] === String(strandedAt)) return false;
  process.stderr.write(`note: No new device works; going on from step ${strandedAt} in a new process.\n`);
  const stepsLeft =
    steps === undefined ? [] : ["--steps", String((summary.resumedFrom ?? 0) + steps - strandedAt)];
  const given = process.argv.slice(1).filter((word) => word !== "--overwrite");
  const more = ["--resume", "--backend", "gpu", "--adapter", summary.adapter?.name ?? "", ...stepsLeft];
  const child = spawn(process.execPath, [...process.execArgv, ...given, ...more], {
    stdio: "inherit",
    env: { ...process.env, [STRANDED_AT]: String(strandedAt) },
  });
  for (const name of STOP_SIGNALS) process.removeAllListeners(name).on(name, () => child.kill(name));
  const [code] = await once(child, "exit");
  process.exitCode = code ?? 1;
  return true;
}
