import type { Faults } from "../../case/parse/faults.ts";
import type { Case } from "../../case/parse/schema.ts";
import { withAdaptation } from "../../case/prepare/adaptation.ts";
import { type PreparedCase, prepareOnMesh } from "../../case/prepare/prepare.ts";
import { InputError } from "../../common/errors.ts";
import { EQUATION_SETS } from "../../physics/index.ts";
import { estimateDeviceBytes } from "../../simulation/devices/backends.ts";
import type { LoadOptions } from "../../simulation/setup/case-input.ts";
import { meshOf } from "../../simulation/setup/case-mesh.ts";
import { bytesForGenerated, largeCellCount } from "../../simulation/setup/case-size.ts";
import { earlierState } from "../../simulation/setup/earlier-run.ts";
import { requireAnEnd, runLength } from "../../simulation/stepping/run-length.ts";
import { draftCase } from "./case-file.ts";
import { readEarlierRun } from "./earlier-run.ts";
import { readMeshFile } from "./mesh-file.ts";

/** A generated mesh that would be slow to make is checked with about this many cells. */
const SAMPLE_CELLS = 200_000;

export interface CheckReport {
  valid: true;
  name: string;
  dimension: number;
  cells: number;
  boundaries: { type: string; faces: number }[];
  integrator: string;
  cfl: number;
  /** The step that the initial state allows; null in a steady run. */
  dt: number | null;
  /** At that step's size, or the most that a steady run takes. */
  steps: number;
  snapshots: number;
  /** Of the snapshots. */
  outputBytes: number;
  deviceBytes: number;
  notices: string[];
}

/** Like loading and preparing a case, but goes on past a mistake to find those that do not depend on it. */
export async function checkCase(
  input: string,
  options: LoadOptions = {},
): Promise<{ prepared: PreparedCase; report: CheckReport }> {
  const { draft, faults } = await draftCase(input, options);
  if (faults.has("mesh")) faults.throwIfAny();
  const cells = largeCellCount(draft);
  const { h = 0, box, ball, refine = 0 } = draft.mesh;
  const coarsening = cells ? (cells / SAMPLE_CELLS) ** (1 / (box ?? ball?.center ?? []).length) : 1;
  const sample = cells
    ? { ...draft, mesh: { ...draft.mesh, h: (h / 2 ** refine) * coarsening, refine: 0 } }
    : draft;
  const withOtherFaults = (error: unknown): never => {
    throw error instanceof InputError
      ? new InputError([...faults.messages, error.message].join("\n"))
      : error;
  };
  const mesh = await meshOf({ readMesh: readMeshFile }, sample).catch(withOtherFaults);
  const earlier = await earlierState({ readEarlierRun }, draft).catch(withOtherFaults);
  if (faults.has("define") || faults.has("equations")) faults.throwIfAny();
  const prepared = withAdaptation(
    prepareOnMesh(withHarmlessValues(draft, faults), mesh, faults, earlier),
    earlier,
  );
  const report = reportOn(prepared, coarsening);
  if (!cells) return { prepared, report };
  const notices = [
    ...report.notices,
    "The mesh is large, so a coarser one was checked, and the figures are scaled from it.",
  ];
  return {
    prepared,
    report: { ...report, cells, deviceBytes: bytesForGenerated(draft, cells, "gpu"), notices },
  };
}

function reportOn(prepared: PreparedCase, coarsening: number): CheckReport {
  const { problem, notices } = prepared;
  const { name } = prepared.case;
  const { dimension, cellCount, nodes, cellNodes } = problem.mesh;
  const { dt, steps, snapshots } = runLength(prepared, coarsening);
  requireAnEnd(prepared.case, steps);
  const snapshotBytes =
    (24 * nodes.length) / dimension +
    4 * cellNodes.length +
    cellCount * (14 + 8 * problem.equations.variableCount);
  return {
    valid: true,
    name,
    dimension,
    cells: cellCount,
    boundaries: problem.patches.map(({ type, sides }) => ({
      type,
      faces: Math.round(sides.length * coarsening ** (dimension - 1)),
    })),
    integrator: problem.integrator,
    cfl: problem.cfl,
    dt,
    steps,
    snapshots,
    outputBytes: Math.round(snapshots * snapshotBytes * coarsening ** dimension),
    deviceBytes: estimateDeviceBytes(problem),
    notices: [
      ...notices,
      ...(problem.adapt
        ? [
            "The mesh adapts. The steps are those of its finest level, and the cells and bytes those before any is split.",
          ]
        : []),
      ...(problem.precisionFault ? [problem.precisionFault] : []),
    ],
  };
}

/** Fills the gaps that faulty keys left. `faults` still holds them, so these values never reach a run. */
function withHarmlessValues(draft: Case, faults: Faults): Case {
  const ones = EQUATION_SETS[draft.equations.type].quantities.map(({ key, default: value = 1 }) => [
    key,
    value,
  ]);
  return {
    ...draft,
    initial: faults.has("initial") ? { ...Object.fromEntries(ones), ...draft.initial } : draft.initial,
    boundary: draft.boundary.map((entry, index) =>
      faults.has(`boundary.${index}`) ? { on: entry.on, where: entry.where, type: "outflow" } : entry,
    ),
  };
}
