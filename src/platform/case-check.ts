import type { Faults } from "../case/faults.ts";
import { type PreparedCase, prepareOnMesh } from "../case/prepare.ts";
import type { Case } from "../case/schema.ts";
import { InputError } from "../errors.ts";
import { draftCase, type LoadOptions, meshOf } from "./case-file.ts";

/** Like loading and preparing a case, but goes on past a mistake to find those that do not depend on it. */
export async function checkCase(input: string, options: LoadOptions = {}): Promise<PreparedCase> {
  const { draft, faults } = await draftCase(input, options);
  if (faults.has("mesh")) faults.throwIfAny();
  const mesh = await meshOf(draft).catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError([...faults.messages, error.message].join("\n"))
      : error;
  });
  if (faults.has("define") || faults.has("equations")) faults.throwIfAny();
  return prepareOnMesh(withHarmlessValues(draft, faults), mesh, faults);
}

/** Fills the gaps that faulty keys left. `faults` still holds them, so these values never reach a run. */
function withHarmlessValues(draft: Case, faults: Faults): Case {
  return {
    ...draft,
    initial: faults.has("initial") ? { rho: 1, p: 1, q: 0, ...draft.initial } : draft.initial,
    boundary: draft.boundary.map((entry, index) =>
      faults.has(`boundary.${index}`) ? { on: entry.on, where: entry.where, type: "outflow" } : entry,
    ),
  };
}
