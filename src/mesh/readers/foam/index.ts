import { join } from "pathe";
import { InputError } from "../../../common/errors.ts";
import { checkCellCount } from "../../limits.ts";
import type { FileMesh } from "../../source-location.ts";
import { assembleMesh } from "../assemble.ts";
import { cellsFromNeighbours } from "../cells-from-faces.ts";
import { ElementList } from "../lists.ts";
import type { MeshFiles } from "../mesh-files.ts";
import { Scanner } from "../scanner.ts";
import { unpacked } from "../unpack.ts";
import { FoamFile } from "./file.ts";
import { findPolyMesh, PARTITION_REMEDY } from "./folders.ts";
import { flattenLayer, type PolyMesh } from "./layer.ts";
import { POLYHEDRA_REMEDY, readFaces, readLabels, readPatches, readPoints } from "./poly-mesh.ts";

/** Reads the mesh of an OpenFOAM case, or of a `polyMesh` folder. */
export async function readFoam(files: MeshFiles, path: string): Promise<FileMesh> {
  const notices: string[] = [];
  const { folder, names } = findPolyMesh(files, path, notices);
  const read = async <Content>(name: string, readContent: (file: FoamFile) => Content): Promise<Content> => {
    const full = join(folder, names.includes(name) ? name : `${name}.gz`);
    const file = new FoamFile(new Scanner((await unpacked(files.open(full), full)).source, full));
    const content = readContent(file);
    file.finish();
    return content;
  };
  const coordinates = await read("points", readPoints);
  const faces = await read("faces", (file) => readFaces(file, coordinates.length / 3));
  const owners = await read("owner", (file) => readLabels(file, "owners"));
  const neighbours = await read("neighbour", (file) => readLabels(file, "neighbours"));
  const patches = await read("boundary", (file) => readPatches(file, faces.count));
  const cut = patches.find(({ type }) => type.startsWith("processor"));
  if (cut)
    throw new InputError(
      `${folder}: this is one partition of a decomposed mesh (patch "${cut.name}"). ${PARTITION_REMEDY}`,
    );
  const { sides, cellCount } = cellsOfFaces(folder, faces.count, owners, neighbours);
  const mesh = { coordinates, faces, owners, cellCount, patches };
  const layer = flattenLayer(mesh);
  if (!layer) notices.push(...solidNotices(mesh));
  const assembled = assembleMesh({
    file: folder,
    unit: "element",
    dimension: layer ? 2 : 3,
    coordinates,
    ...(layer ?? solid(mesh, sides, folder)),
    groupNames: (patch) => [patches[patch].name],
    notices,
  });
  const cyclic = patches.filter(({ type }) => type.startsWith("cyclic"));
  return { ...assembled, periodicGroups: cyclic.map(({ name }) => name) };
}

/** Each face's two cells, counted from 1, or 0 for none. */
function cellsOfFaces(
  folder: string,
  faceCount: number,
  owners: Int32Array,
  neighbours: Int32Array,
): { sides: Int32Array; cellCount: number } {
  const misfit = (symptom: string): InputError =>
    new InputError(`${folder}: its files do not belong together: ${symptom}. Write the mesh again.`);
  if (faceCount === 0) throw new InputError(`${folder}: the mesh has no faces. Write it again.`);
  if (owners.length !== faceCount || neighbours.length > faceCount || owners.includes(-1))
    throw misfit(`${faceCount} faces have ${owners.length} owners and ${neighbours.length} neighbours`);
  const sides = new Int32Array(2 * faceCount);
  for (let face = 0; face < faceCount; face++) {
    sides[2 * face] = owners[face] + 1;
    if (face < neighbours.length) sides[2 * face + 1] = neighbours[face] + 1;
  }
  const cellCount = sides.reduce((most, cell) => Math.max(most, cell));
  if (cellCount > faceCount) throw misfit(`${faceCount} faces cannot bound ${cellCount} cells`);
  checkCellCount(cellCount, folder);
  return { sides, cellCount };
}

function solid(
  { faces, cellCount, patches }: PolyMesh,
  sides: Int32Array,
  folder: string,
): { cells: ElementList; faces: ElementList } {
  const named = new ElementList();
  for (const [label, { start, end }] of patches.entries()) {
    faces.labels.values.fill(label, start, end);
    for (let face = start; face < end; face++) named.copyFrom(faces, face);
  }
  const cells = cellsFromNeighbours(faces, sides, cellCount, {
    locationOf: (cell) => cell,
    unknownShape: (cell, count) =>
      new InputError(
        `${folder}: the ${count} faces of cell ${cell} close none of the supported shapes. ${POLYHEDRA_REMEDY}`,
      ),
  });
  return { cells, faces: named };
}

function solidNotices({ patches }: PolyMesh): string[] {
  const has = (wanted: string): boolean =>
    patches.some(({ type, start, end }) => type === wanted && end > start);
  return [
    ...(has("empty")
      ? ["The mesh has empty patches, but is not one flat layer along x, y or z, so it is read as 3D."]
      : []),
    ...(has("wedge")
      ? ["The mesh has wedge patches, and is read as 3D: make them walls. A flat 2D mesh runs faster."]
      : []),
  ];
}
