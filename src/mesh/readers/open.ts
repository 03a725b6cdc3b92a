import { dirname } from "pathe";
import type { FileMesh } from "../source-location.ts";
import { openAdf } from "./cgns/adf.ts";
import { readCgns } from "./cgns/index.ts";
import { readFoam } from "./foam/index.ts";
import { readMesh } from "./index.ts";
import type { MeshFiles } from "./mesh-files.ts";
import { seekable, unpacked } from "./unpack.ts";

/** Reads the mesh at a path, in any supported format, told by its content. */
export async function openMesh(files: MeshFiles, path: string): Promise<FileMesh> {
  if (files.list(path)) return readFoam(files, path);
  const { source, head } = await unpacked(files.open(path), path);
  if (/^.{4}ADF Database/s.test(head)) return readCgns(openAdf(seekable(source, path), path), path);
  if (head.startsWith("\x89HDF")) {
    const { withHdf5 } = await import("./cgns/hdf5.ts");
    return withHdf5(seekable(source, path), path, (root) => readCgns(root, path));
  }
  // One file of an OpenFOAM mesh stands for its folder, as does the empty file that ParaView opens a case by.
  const isFoam = /^\s*FoamFile\s*\{/m.test(head) || (head.trim() === "" && /\.(open)?foam$/i.test(path));
  return isFoam ? readFoam(files, dirname(path)) : readMesh(source, path);
}
