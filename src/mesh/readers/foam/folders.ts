import { join } from "pathe";
import { InputError } from "../../../common/errors.ts";
import type { MeshFiles } from "../mesh-files.ts";

const PARTS = ["points", "faces", "owner", "neighbour", "boundary"];

export const PARTITION_REMEDY =
  "Name the whole case, after reconstructParMesh -constant if it has no mesh of its own. Under MPI, teno divides the mesh itself.";

/** The folder with the five files of a mesh: the given one, or the usual one inside it. */
export function findPolyMesh(
  files: MeshFiles,
  path: string,
  notices: string[],
): { folder: string; names: string[] } {
  const hasMesh = (...steps: string[]): boolean => !!files.list(join(path, ...steps, "polyMesh"));
  const inside = files.list(path) ?? [];
  for (const folder of [join(path, "constant/polyMesh"), join(path, "polyMesh"), path]) {
    const names = files.list(folder) ?? [];
    const lacking = PARTS.filter((part) => !names.includes(part) && !names.includes(`${part}.gz`));
    if (lacking.length === PARTS.length) continue;
    if (lacking.length > 0) {
      throw new InputError(
        `${folder}: this is part of an OpenFOAM mesh, which lacks ${lacking.join(", ")}. ` +
          "Name a case or a polyMesh folder with all five files; blockMesh writes them.",
      );
    }
    const later = inside.find((name) => Number.isFinite(Number(name)) && hasMesh(name));
    if (later)
      notices.push(`The mesh in ${folder} is read. For the later one, name ${join(path, later)}/polyMesh.`);
    return { folder, names };
  }
  if (inside.some((name) => /^processors?\d/.test(name)))
    throw new InputError(
      `${path}: this OpenFOAM case holds only the partitions of its mesh. ${PARTITION_REMEDY}`,
    );
  const region = files.list(join(path, "constant"))?.find((name) => hasMesh("constant", name));
  const remedy = region
    ? `Name the mesh of one region, such as ${join(path, `constant/${region}/polyMesh`)}.`
    : "Name a mesh file, or an OpenFOAM case or polyMesh folder; in a new case, run blockMesh first.";
  throw new InputError(
    `Cannot read a mesh from ${path}: it is a folder with no constant/polyMesh. ${remedy}`,
  );
}
