import { InputError } from "../../../common/errors.ts";
import { checkFaceCount, checkNodeLimit } from "../../limits.ts";
import { ElementList, NumberList } from "../lists.ts";
import type { FoamFile } from "./file.ts";

export interface Patch {
  name: string;
  type: string;
  start: number;
  end: number;
}

export const POLYHEDRA_REMEDY =
  "General polyhedra and hanging nodes, as snappyHexMesh and refineMesh make, are not supported. " +
  "Mesh with hexahedra, prisms, pyramids or tetrahedra.";

/** Three coordinates for each point. */
export function readPoints(file: FoamFile): Float64Array {
  const coordinates = new NumberList(Float64Array);
  const take = (x: number): void => coordinates.push(x);
  checkNodeLimit(file.countAhead(), file.scanner.location);
  file.list("points", 7, true, () => file.point(take));
  return coordinates.view();
}

/** Each face is a list of its own, or else one list of offsets cuts up one of points. */
export function readFaces(file: FoamFile, pointCount: number): ElementList {
  const { scanner } = file;
  const faces = new ElementList();
  const take = (point: number): void => {
    if (point >= 0 && point < pointCount) faces.nodes.push(point);
    else
      throw scanner.fault(
        `point ${point} is missing: the file points lists ${pointCount}. Write the mesh again.`,
      );
  };
  const close = (size: number): void => {
    if (size !== 3 && size !== 4)
      throw new InputError(`${scanner.file}: face ${faces.count} has ${size} corners. ${POLYHEDRA_REMEDY}`);
    faces.close(0, 0, faces.count);
  };
  checkFaceCount(file.countAhead(), scanner.location);
  if (file.header.get("class") !== "faceCompactList") {
    file.list("faces", 7, false, () => close(file.labels("points of a face", take)));
    return faces;
  }
  const offsets = readLabels(file, "offsets");
  const count = file.labels("points of faces", (point) => {
    take(point);
    if (faces.nodes.length === offsets[faces.count + 1]) close(faces.nodes.length - offsets[faces.count]);
  });
  if (offsets[0] === 0 && faces.count === offsets.length - 1 && offsets.at(-1) === count) return faces;
  throw scanner.fault("the offsets of the faces do not fit their points. Write the mesh again.");
}

export function readLabels(file: FoamFile, items: string): Int32Array {
  const labels = new NumberList(Int32Array);
  file.labels(items, (label) => labels.push(label));
  return labels.view();
}

/** Patches take the faces after the inner ones, each in turn. */
export function readPatches(file: FoamFile, faceCount: number): Patch[] {
  const { scanner } = file;
  const patches: Patch[] = [];
  scanner.isBinary = false;
  file.list("patches", 20, false, () => {
    const name = file.word();
    const entries = file.dictionary();
    const [start, count] = ["startFace", "nFaces"].map((key) => Number(entries.get(key)));
    const end = start + count;
    if (
      ![start, count].every(Number.isInteger) ||
      count < 0 ||
      start < (patches.at(-1)?.end ?? 0) ||
      end > faceCount
    ) {
      throw scanner.fault(
        `patch "${name}" has no startFace and nFaces that follow the last patch within the ${faceCount} faces. ` +
          "Mend them, or write the mesh again.",
      );
    }
    patches.push({ name, type: entries.get("type") ?? "patch", start, end });
  });
  return patches;
}
