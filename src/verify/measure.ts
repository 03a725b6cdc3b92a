import { errorNorms, type Norms } from "../case/prepare/error-norms.ts";
import { InputError } from "../common/errors.ts";
import { loadCase, loadShipped, prepareCase } from "../node/case/case-file.ts";
import { NODE_HOST } from "../node/host.ts";
import type { Scheme } from "../scheme/options.ts";
import { requireRoomForCase } from "../simulation/setup/case-size.ts";
import { initialRunState, Stepper } from "../simulation/stepping/stepper.ts";
import { type Shape, STUDIES } from "./studies.ts";

/** One table of a study. */
export interface Series {
  study: string;
  shape: Shape;
  order: number;
  scheme: Scheme["type"];
}

export interface MeasureOptions {
  backend: "gpu" | "cpu";
  adapter?: string;
  set?: string[];
}

export interface Measurement extends Norms {
  h: number;
  cells: number;
  steps: number;
  notices: string[];
}

/** Runs the series' problem to its end on a mesh of edge length `h`. */
export async function measure(series: Series, h: number, options: MeasureOptions): Promise<Measurement> {
  const study = STUDIES[series.study];
  const { integrator, cfl } = study.stepping;
  const isSet = (key: string): boolean =>
    options.set?.some((text) => text.split("=")[0].trim() === key) === true;
  // The study's CFL number is known to be stable with the study's integrator, whatever the cells' limits say.
  const hasOwnStepping = !isSet("time.integrator") && !isSet("time.cfl");
  const set = [
    ...study.set,
    `time.cfl=${cfl}`,
    `scheme.step-limits=${!hasOwnStepping}`,
    ...(options.set ?? []),
    `mesh.generate=${series.shape}`,
    `mesh.h=${h}`,
    `scheme.type=${series.scheme}`,
    `scheme.order=${series.order}`,
  ];
  const checked = await (typeof study.input === "string"
    ? loadShipped(study.input, set)
    : loadCase(study.input, { set }));
  await requireRoomForCase(NODE_HOST, checked, options);
  const prepared = await prepareCase(checked);
  const problem = { ...prepared.problem, ...(!isSet("time.integrator") && { integrator }) };
  const stepper = await Stepper.open(NODE_HOST, problem, initialRunState(prepared.initialState), options);
  try {
    while (stepper.now.time < problem.endTime)
      await stepper.advance({ step: Infinity, time: problem.endTime });
    const [norms] = Object.values(errorNorms(prepared, await stepper.read(), stepper.now.time) ?? {});
    if (!norms) throw new InputError(`${series.study} needs its exact solution. Leave that out of --set.`);
    const notices = [...prepared.notices, ...stepper.backend.notices];
    return { h, cells: problem.mesh.cellCount, steps: stepper.now.step, ...norms, notices };
  } finally {
    await stepper.backend.dispose();
  }
}
