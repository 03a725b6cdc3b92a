import { innerFaceRules } from "../../case/boundaries/inner-faces.ts";
import type { Case } from "../../case/parse/schema.ts";
import { mapped } from "../../case/prepare/mesh-map.ts";
import type { CaseMesh } from "../../case/prepare/prepare.ts";
import { InputError } from "../../common/errors.ts";
import { scaledDisplacements } from "../../mesh/curves/displacement.ts";
import { generateMesh } from "../../mesh/generators/index.ts";
import type { RawMesh } from "../../mesh/mesh.ts";
import { buildRefinedMesh } from "../../mesh/refine/index.ts";
import type { Host } from "../host.ts";

/** The mesh that a case reads or generates, unless the caller has its `own`. */
export async function meshOf(host: Pick<Host, "readMesh">, checked: Case, own?: RawMesh): Promise<CaseMesh> {
  const { mesh: section, source } = checked;
  const { file, generate, h, periodic, scale, curved, refine = 0 } = section;
  let raw = own;
  try {
    if (!raw && file) raw = await host.readMesh(file);
    if (!raw && generate && h) raw = mapped(generateMesh({ ...section, generate, h }), checked);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${source}: ${file ? "mesh.file: " : ""}${error.message}`, { cause: error });
  }
  if (!raw)
    throw new InputError(`${source}: mesh: is missing. Give mesh.file, or mesh.generate with a box and h.`);
  const groupNames = [...new Set(raw.groups.map((group) => group.name))];
  if (curved === false) raw = { ...raw, displacements: [] };
  if (scale !== undefined)
    raw = {
      ...raw,
      nodes: raw.nodes.map((x) => x * scale),
      displacements: scaledDisplacements(raw.displacements ?? [], scale),
    };
  const mesh = buildRefinedMesh(raw, refine, {
    periodic,
    source: own ? undefined : (file ?? source),
    innerFaces: own || file || section.map ? innerFaceRules(checked, groupNames) : undefined,
  });
  return { mesh, groupNames, axisGroups: raw.axisGroups };
}
