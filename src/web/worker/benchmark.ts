import { type Check, type CheckHost, checkCount, runChecks } from "../../bench/check.ts";
import { defaultCells, planRows, type RowSpec, type Selection, WORKLOADS } from "../../bench/plan.ts";
import { rowOverrides, sizedForRow } from "../../bench/row-case.ts";
import { STANDARD_STEP, type Statistics, timed, timeSteps } from "../../bench/timing.ts";
import type { Case } from "../../case/parse/schema.ts";
import type { AdapterSummary } from "../../engine/backend.ts";
import { openBackend } from "../../simulation/devices/backends.ts";
import { navigatorDevice } from "../../simulation/devices/navigator-gpu.ts";
import type { Host } from "../../simulation/host.ts";
import { prepareWithOptions, type SetUp, setUp } from "../../simulation/setup/set-up.ts";
import type { StoredNorms } from "../../verify/change-norms.ts";
import { failureOf, type ListedCase } from "../protocol.ts";
import { workerHost } from "./host.ts";

/** By shipped case. The build puts them here. */
declare const STORED_NORMS: Record<string, StoredNorms>;

const REPEATS = 3;
type OrError<Figures> = Figures | { error: string };

export type TimedRow = RowSpec &
  OrError<{ nsPerCellStep: Statistics; setupSeconds: number; deviceBytesPerCell: number }>;

export interface BenchProgress {
  adapter: AdapterSummary;
  answers: Check[];
  rows: TimedRow[];
  /** What comes next; empty at the end. */
  task: string;
  fraction: number;
}

/** Checks the answers of the cases that `teno bench` times, and then times its rows. */
export async function runBenchmark(
  cases: ListedCase[],
  selection: Selection,
  onProgress: (progress: BenchProgress) => void,
): Promise<void> {
  const { adapter, release } = await navigatorDevice({});
  release();
  const specs = planRows(selection, defaultCells(adapter));
  const checked = [...new Set(specs.map((spec) => WORKLOADS[spec.case].shipped))];
  const answers: Check[] = [];
  const rows: TimedRow[] = [];
  const announce = (task: string): void => {
    const fraction = (answers.length + rows.length) / (checkCount(checked) + specs.length);
    onProgress({ adapter, answers, rows, task, fraction });
  };
  const textOf = (name: string): string => cases.find((listed) => listed.name === name)?.text ?? "";
  const failed = (error: unknown): { error: string } => ({ error: failureOf(error).message });
  announce("Checking the answers");
  for await (const check of runChecks(checkHost(textOf), checked)) {
    answers.push(check);
    announce("Checking the answers");
  }
  for (const spec of specs) {
    announce(`Timing ${spec.case} at order ${spec.order}`);
    const text = textOf(WORKLOADS[spec.case].shipped);
    rows.push(await timeRow(spec, text).catch((error) => ({ ...spec, ...failed(error) })));
  }
  announce("");
}

async function open(name: string, text: string, set: string[], change: (read: Case) => Case): Promise<SetUp> {
  const host = workerHost({ name, text, set, files: new Map() }, () => {});
  const loadCase = async (): Promise<Case> => change(await host.loadCase(text, {}));
  return setUp({ ...host, loadCase }, text, { backend: "gpu" });
}

function checkHost(textOf: (name: string) => string): CheckHost {
  const hostFor = (name: string, set: string[]): Host =>
    workerHost({ name, text: textOf(name), set, files: new Map() }, () => {});
  return {
    norms: async (name) => STORED_NORMS[name],
    async prepare(name, set) {
      const host = hostFor(name, set);
      return prepareWithOptions(host, await host.loadCase(name, {}), {});
    },
    open: (prepared, tuning) =>
      openBackend(hostFor(prepared.case.name, []), prepared.problem, { backend: "gpu", ...tuning }),
  };
}

async function timeRow(spec: RowSpec, text: string): Promise<TimedRow> {
  const set = [...rowOverrides(spec), ...STANDARD_STEP];
  const opening = await timed(() => open(spec.case, text, set, (read) => sizedForRow(read, spec)));
  const {
    prepared,
    stepper: { backend },
  } = opening.result;
  try {
    const cells = prepared.problem.mesh.cellCount;
    const { wall } = await timeSteps(backend, prepared, {
      repeats: REPEATS,
      varying: WORKLOADS[spec.case].varying,
    });
    return {
      ...spec,
      cells,
      nsPerCellStep: wall,
      setupSeconds: opening.wall,
      deviceBytesPerCell: backend.deviceBytes / cells,
    };
  } finally {
    await backend.dispose();
  }
}
