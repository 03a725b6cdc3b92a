import * as z from "zod";
import { compareSnapshots } from "../../analysis/compare.ts";
import type { Norms } from "../../analysis/norms.ts";
import { askedQuantities } from "../../analysis/quantities.ts";
import { sampleLine } from "../../analysis/sample.ts";
import type { Loaded } from "../../analysis/solution.ts";
import { InputError } from "../../common/errors.ts";
import { formatNumber } from "../../common/format.ts";
import { checkOptions, RUN_OPTIONS } from "../../simulation/options.ts";
import { openRunFolder } from "../plot/run-folder.ts";
import type { MeasureOptions, SampleOptions } from "./measure-options.ts";

const POINT = z.custom(
  (value) => z.array(z.number()).min(2).max(3).safeParse(value).success,
  "a list of two or three finite numbers",
);
const MEASURE_OPTIONS = {
  field: z.union(
    [z.string(), z.array(z.string()).min(1, "a list that is not empty")],
    "text, or a list of texts",
  ),
  time: z.number("a finite number"),
  onNotice: RUN_OPTIONS.onNotice,
} satisfies Record<keyof MeasureOptions, z.ZodType>;
const COUNT = "a whole number from 1 to 1,000,000";
const SAMPLE_OPTIONS = {
  ...MEASURE_OPTIONS,
  from: POINT,
  to: POINT,
  points: z.int(COUNT).min(1, COUNT).max(1e6, COUNT),
};

async function snapshotOf(path: string, { time, onNotice }: MeasureOptions): Promise<Loaded> {
  const loaded = await (await openRunFolder(path)).snapshot(time);
  const found = formatNumber(loaded.snapshot.time, 6);
  if (time !== undefined && found !== formatNumber(time, 6))
    onNotice?.(`No snapshot at t = ${time}; took ${loaded.file}, at t = ${found}.`);
  return loaded;
}

export async function compareRuns(
  a: string,
  b: string,
  options: MeasureOptions,
): Promise<Record<string, Norms>> {
  checkOptions(options, MEASURE_OPTIONS);
  const { field, onNotice = () => {} } = options;
  return compareSnapshots(
    await snapshotOf(a, options),
    await snapshotOf(b, options),
    askedQuantities(field),
    onNotice,
  );
}

export async function sampleRun(path: string, options: SampleOptions): Promise<Record<string, Float64Array>> {
  checkOptions(options, SAMPLE_OPTIONS);
  const { from, to, points = 101, field, onNotice = () => {} } = options;
  if (!from || !to) throw new InputError("A line needs its ends. Give --from and --to.");
  return sampleLine(await snapshotOf(path, options), { from, to, points }, askedQuantities(field), onNotice);
}
