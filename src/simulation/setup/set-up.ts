import { Faults } from "../../case/parse/faults.ts";
import type { Case, CaseInput } from "../../case/parse/schema.ts";
import { withAdaptation } from "../../case/prepare/adaptation.ts";
import { type PreparedCase, prepareOnMesh } from "../../case/prepare/prepare.ts";
import { backendOptions } from "../devices/backends.ts";
import type { Host } from "../host.ts";
import { checkOptions, SIMULATION_OPTIONS, type SimulationOptions } from "../options.ts";
import { initialRunState, Stepper } from "../stepping/stepper.ts";
import { toRawMesh } from "./caller-mesh.ts";
import { meshOf } from "./case-mesh.ts";
import { requireRoomForCase } from "./case-size.ts";
import { earlierState } from "./earlier-run.ts";

/** A case that stands on its back end. */
export interface SetUp {
  prepared: PreparedCase;
  stepper: Stepper;
}

export async function prepareWithOptions(
  host: Host,
  checked: Case,
  options: SimulationOptions & { isSpread?: boolean },
  carriedRanges?: PreparedCase["carriedRanges"],
): Promise<PreparedCase> {
  const { mesh, files } = options;
  const faults = new Faults(checked.source);
  if (checked.adapt && options.isSpread)
    faults.add(
      "adapt.levels",
      "a run over MPI cannot adapt its mesh. Run it on one device, or use mesh.refine.",
    );
  faults.throwIfAny();
  const initial = options.initial ?? (await earlierState(host, checked, files));
  if (!mesh && !options.isSpread) await requireRoomForCase(host, checked, backendOptions(options));
  const built = await meshOf(host, checked, mesh && toRawMesh(mesh));
  return withAdaptation(prepareOnMesh(checked, built, faults, initial, carriedRanges), initial);
}

export async function setUp(
  host: Host,
  input: string | CaseInput,
  options: SimulationOptions,
): Promise<SetUp> {
  checkOptions(options, SIMULATION_OPTIONS);
  const prepared = await prepareWithOptions(host, await host.loadCase(input, options), options);
  const stepper = await Stepper.open(host, prepared.problem, initialRunState(prepared.initialState), options);
  return { prepared, stepper };
}
