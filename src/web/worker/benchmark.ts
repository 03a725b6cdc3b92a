import { defaultCells, planRows, type RowSpec, type Selection, WORKLOADS } from "../../bench/plan.ts";
import { STANDARD_STEP, timeSteps } from "../../bench/repeats.ts";
import { rowOverrides, sizedForRow } from "../../bench/row-case.ts";
import { type Statistics, statistics, timed } from "../../bench/timing.ts";
import { checkRun } from "../../bench/validity.ts";
import type { Case } from "../../case/schema.ts";
import type { AdapterSummary } from "../../discretisation/backend.ts";
import { navigatorDevice } from "../../simulation/navigator-gpu.ts";
import { type SetUp, setUp } from "../../simulation/set-up.ts";
import { changeNorms, type StoredNorms } from "../../verify/change-norms.ts";
import { failureOf, type ListedCase } from "../protocol.ts";
import { workerHost } from "./host.ts";

/** By shipped case. The build puts them here. */
declare const STORED_NORMS: Record<string, StoredNorms>;

const REPEATS = 3;
/** As in the tests: most cases agree to 1e-4, but beside a shock rounding may tip a choice of stencils. */
const TOLERANCE = { relative: 1e-2, absolute: 2e-6 };

type OrError<Figures> = Figures | { error: string };

export type CheckedAnswer = { case: string } & OrError<{ difference: number; agrees: boolean }>;
export type TimedRow = RowSpec &
  OrError<{ nsPerCellStep: Statistics; setupSeconds: number; deviceBytesPerCell: number }>;

export interface BenchProgress {
  adapter: AdapterSummary;
  answers: CheckedAnswer[];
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
  const answers: CheckedAnswer[] = [];
  const rows: TimedRow[] = [];
  const announce = (task: string): void => {
    const fraction = (answers.length + rows.length) / (checked.length + specs.length);
    onProgress({ adapter, answers, rows, task, fraction });
  };
  const textOf = (name: string): string => cases.find((listed) => listed.name === name)?.text ?? "";
  const failed = (error: unknown): { error: string } => ({ error: failureOf(error).message });
  for (const name of checked) {
    announce(`Checking ${name}`);
    answers.push(await checkAnswer(name, textOf(name)).catch((error) => ({ case: name, ...failed(error) })));
  }
  for (const spec of specs) {
    announce(`Timing ${spec.case} at order ${spec.order}`);
    const text = textOf(WORKLOADS[spec.case].shipped);
    rows.push(await timeRow(spec, text).catch((error) => ({ ...spec, ...failed(error) })));
  }
  announce("");
}

async function open(
  name: string,
  text: string,
  set: string[],
  change = (read: Case) => read,
): Promise<SetUp> {
  const host = workerHost({ name, text, set, files: new Map() }, () => {});
  const loadCase = async (): Promise<Case> => change(await host.loadCase(text, {}));
  return setUp({ ...host, loadCase }, text, { backend: "gpu" });
}

async function checkAnswer(name: string, text: string): Promise<CheckedAnswer> {
  const stored = STORED_NORMS[name];
  const { prepared, stepper } = await open(name, text, stored.set);
  const { backend, problem } = stepper;
  try {
    await backend.advance(stored.steps, problem.steady ? Infinity : problem.endTime);
    const { l2, linf } = changeNorms(prepared, await backend.read());
    const floor = TOLERANCE.absolute / TOLERANCE.relative;
    const expected = [...stored.l2, ...stored.linf];
    const gaps = [...l2, ...linf].map((norm, i) => Math.abs(norm - expected[i]) / (expected[i] + floor));
    const difference = Math.max(...gaps);
    return { case: name, difference, agrees: difference <= TOLERANCE.relative };
  } finally {
    await backend.dispose();
  }
}

async function timeRow(spec: RowSpec, text: string): Promise<TimedRow> {
  const set = [...rowOverrides(spec), ...STANDARD_STEP];
  const opening = await timed(() => open(spec.case, text, set, (read) => sizedForRow(read, spec)));
  const { problem, initialState } = opening.result.prepared;
  const { backend } = opening.result.stepper;
  try {
    const cells = problem.mesh.cellCount;
    const { repeats } = await timeSteps(backend, problem, initialState, { repeats: REPEATS });
    const advance = repeats[repeats.length - 1].result;
    const { varying } = WORKLOADS[spec.case];
    checkRun({ problem, before: initialState, after: await backend.read(), advance, varying });
    return {
      ...spec,
      cells,
      nsPerCellStep: statistics(repeats.map(({ wall, result }) => (1e9 * wall) / (cells * result.step))),
      setupSeconds: opening.wall,
      deviceBytesPerCell: backend.deviceBytes / cells,
    };
  } finally {
    await backend.dispose();
  }
}
