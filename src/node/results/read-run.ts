import { existsSync } from "node:fs";
import { join } from "node:path";
import { meshOf } from "../../analysis/geometry.ts";
import { VOLUME_FIELD } from "../../case/initial/earlier-state.ts";
import { InputError } from "../../common/errors.ts";
import { type CaseFields, type RunSnapshot, simulationMesh } from "../../simulation/results/run-snapshot.ts";
import type { Summary } from "../../simulation/results/summary.ts";
import { readTextFile } from "../files/text-file.ts";
import { openRunFolder } from "../plot/run-folder.ts";
import { SUMMARY_FILE } from "../run/file-names.ts";

/** What a run left in its folder. */
export interface RunResults {
  summary: Summary;
  /** The columns of history.csv, by name. */
  history: Record<string, number[]>;
  /** Of the snapshots, ascending. */
  times: number[];
  /** Reads the snapshot nearest `time`; by default the last. */
  snapshot(time?: number): Promise<RunSnapshot>;
}

/** Reads the output folder of a run that has finished or stopped. */
export async function readRun(folder: string): Promise<RunResults> {
  const run = await openRunFolder(folder);
  const times = await run.times();
  const summary = await readSummary(run.name);
  const { names, columns } = await run.history();
  const history = Object.fromEntries(names.map((name, index) => [name, columns[index]]));
  return {
    summary,
    history,
    times,
    async snapshot(time) {
      if (time !== undefined && !Number.isFinite(time))
        throw new InputError("Give snapshot one of the run's times, or nothing for the last.");
      const { file, snapshot } = await run.snapshot(time);
      const { [VOLUME_FIELD]: curvedVolumes, ...fields } = snapshot.fields;
      const mesh = simulationMesh(meshOf({ file, snapshot }));
      return {
        time: snapshot.time,
        step: snapshot.step ?? history.step?.[history.time?.lastIndexOf(snapshot.time)] ?? summary.steps,
        // Those of an axisymmetric run are the rings' volumes, where a mesh has areas.
        mesh: curvedVolumes && !snapshot.isAxisymmetric ? { ...mesh, cellVolumes: curvedVolumes } : mesh,
        fields: fields as CaseFields,
      };
    },
  };
}

async function readSummary(folder: string): Promise<Summary> {
  const file = join(folder, SUMMARY_FILE);
  if (!existsSync(file)) {
    throw new InputError(
      `The run in ${folder} is under way or was killed, so it has no ${SUMMARY_FILE}. Let it end, or resume it with no steps.`,
    );
  }
  const text = await readTextFile(file);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new InputError(`${file} is damaged. Resume the run with no steps to write it again.`, { cause });
  }
}
