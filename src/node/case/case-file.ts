import { stat } from "node:fs/promises";
import { dirname, extname, parse, resolve } from "node:path";
import type { InitialData } from "../../case/initial/initial.ts";
import { parseDocument } from "../../case/parse/document.ts";
import { Faults } from "../../case/parse/faults.ts";
import type { Case, CaseInput } from "../../case/parse/schema.ts";
import { isTable } from "../../case/parse/table.ts";
import { withAdaptation } from "../../case/prepare/adaptation.ts";
import { type PreparedCase, prepareOnMesh } from "../../case/prepare/prepare.ts";
import { InputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/suggest.ts";
import type { RawMesh } from "../../mesh/mesh.ts";
import type { LoadOptions } from "../../simulation/setup/case-input.ts";
import { type OpenedCase, readDraft, unnamedCase } from "../../simulation/setup/case-input.ts";
import { meshOf } from "../../simulation/setup/case-mesh.ts";
import { earlierState } from "../../simulation/setup/earlier-run.ts";
import { readTextFile } from "../files/text-file.ts";
import { filesBeside } from "./disk-files.ts";
import { readEarlierRun } from "./earlier-run.ts";
import { readMeshFile } from "./mesh-file.ts";
import { shippedCases } from "./shipped-cases.ts";

export type { PreparedCase };

const MESH_EXTENSIONS = [".msh", ".su2", ".cas", ".cgns", ".foam"];

/** Reads a case file, a shipped case by its name, or an object with the keys of a case file. */
export async function loadCase(input: string | CaseInput, options: LoadOptions = {}): Promise<Case> {
  const { draft, faults } = await draftCase(input, options);
  faults.throwIfAny();
  return draft;
}

/** Builds all that a back end needs. The caller's `mesh` and `initial` take the place of the case's. */
export async function prepareCase(
  checked: Case,
  { mesh, initial }: { mesh?: RawMesh; initial?: InitialData } = {},
): Promise<PreparedCase> {
  const built = await meshOf({ readMesh: readMeshFile }, checked, mesh);
  const start = initial ?? (await earlierState({ readEarlierRun }, checked));
  return withAdaptation(prepareOnMesh(checked, built, new Faults(checked.source), start), start);
}

/** As much of a case as can be read, and what is wrong with the rest. */
export async function draftCase(
  input: string | CaseInput,
  options: LoadOptions,
): Promise<{ draft: Case; faults: Faults }> {
  const { draft, faults } = readDraft(await openCase(input), options);
  if (draft.mesh.file !== undefined) draft.mesh.file = resolve(draft.mesh.file);
  return { draft, faults };
}

export async function openCase(input: string | CaseInput): Promise<OpenedCase> {
  if (input instanceof URL) throw new InputError("Give a case file's path, not its URL: see fileURLToPath.");
  if (isTable(input)) return { ...unnamedCase(input), files: filesBeside(".") };
  if (typeof input !== "string")
    throw new InputError("A case is a name, a path, or an object with a case file's keys.");
  if (MESH_EXTENSIONS.includes(extname(input).toLowerCase())) {
    throw new InputError(
      `${input} is a mesh, not a case. Name it as mesh.file in a case file; teno init starts one.`,
    );
  }
  const path = await findCase(input);
  const source = path === `${input}.toml` ? path : input;
  const document = parseDocument(await readTextFile(path), source);
  const { mesh, initial } = document;
  if (isTable(initial) && typeof initial.from === "string" && initial.from !== "")
    initial.from = resolve(dirname(path), initial.from);
  if (isTable(mesh) && typeof mesh.file === "string" && mesh.file !== "")
    mesh.file = resolve(dirname(path), mesh.file);
  // A shipped case names no files, so those of its overrides lie in the working folder.
  const files = filesBeside(path === source ? dirname(path) : ".");
  return { name: parse(path).name, source, notices: [], document, files };
}

function exists(path: string): Promise<boolean> {
  return stat(path).then(
    (entry) => !entry.isDirectory(),
    () => false,
  );
}

/** The path of a case file, with or without its extension; or else of a shipped case. */
export async function findCase(input: string): Promise<string> {
  for (const own of [input, `${input}.toml`]) if (await exists(own)) return own;
  const shipped = await shippedCases();
  const path = shipped.get(input.toLowerCase());
  if (path) return path;

  // The attempt to read a path will say what is wrong with it.
  if (/[/\\]/.test(input)) return input;
  const remedy = suggest(input.replace(/\.toml$/, ""), [...shipped.keys()], "Shipped cases");
  throw new InputError(`There is no case file or shipped case ${quote(input)}. ${remedy}`);
}

/** By its path, lest a file of that name in the working folder be taken in its place. */
export async function loadShipped(name: string, set: string[]): Promise<Case> {
  return loadCase((await shippedCases()).get(name) as string, { set });
}
