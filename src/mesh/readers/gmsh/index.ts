import { InputError } from "../../../common/errors.ts";
import { MAX_GROUPS_PER_FACE, tooManyGroups } from "../../limits.ts";
import type { Doubt } from "../../mesh.ts";
import type { FileMesh } from "../../source-location.ts";
import { assembleMesh } from "../assemble.ts";
import { END } from "../byte-reader.ts";
import type { Scanner } from "../scanner.ts";
import { GmshFile } from "./file.ts";
import { GMSH2_SECTIONS, withoutRepeats } from "./version-2.ts";
import { GMSH4_SECTIONS } from "./version-4.ts";

const DOLLAR = "$".charCodeAt(0);
/** A small mesh may put its faces in any number of groups. */
const SPARE_MEMBERSHIPS = 1e6;
const CONVERT = "Convert it: gmsh OLD.msh -save -format msh41 -o NEW.msh";

/** Reads Gmsh's formats 2 and 4.1, as text or binary. */
export function readGmsh(scanner: Scanner): FileMesh {
  const file = new GmshFile(scanner);
  let sections: typeof GMSH2_SECTIONS | undefined;
  let hasElements = false;
  while (scanner.skipSpace() !== END) {
    if (scanner.peek() !== DOLLAR) {
      // Gmsh passes over text between sections too.
      scanner.skipRestOfLine();
      continue;
    }
    const name = scanner.text().slice(1);
    if (name.startsWith("End")) continue;
    const read = sections?.get(name);
    if (name === "MeshFormat") sections = readFormat(file) < 4 ? GMSH2_SECTIONS : GMSH4_SECTIONS;
    else if (name === "PhysicalNames") readNames(file);
    else if (read) {
      if (scanner.isBinary) scanner.enterNextLine();
      read(file);
      hasElements ||= name === "Elements";
    } else if (!sections && /^(NOD|Nodes|Elements)$/.test(name)) {
      throw scanner.fault(
        `there is no $MeshFormat section, as in Gmsh's format 1, which is not supported. ${CONVERT}`,
      );
    } else skipTo(scanner, `$End${name}`);
    closeSection(scanner, `$End${name}`);
  }
  if (!hasElements) {
    throw scanner.fault(
      "the file ends with no $Elements section. Either it is truncated, so copy it again, " +
        "or it was saved before meshing, so run gmsh with -2 or -3.",
    );
  }
  return toMesh(file, sections === GMSH2_SECTIONS);
}

function skipTo(scanner: Scanner, closing: string): void {
  for (let byte = scanner.peek(); byte !== END; byte = scanner.peek()) {
    if (byte === DOLLAR && scanner.ahead(closing.length) === closing) return;
    scanner.next();
  }
}

function closeSection(scanner: Scanner, closing: string): void {
  scanner.skipSpace();
  if (scanner.ahead(closing.length) !== closing) throw scanner.unexpected(closing.slice(0, 40));
  scanner.skipRestOfLine();
}

function readFormat(file: GmshFile): number {
  const { scanner } = file;
  scanner.skipSpace();
  const version = scanner.real("the format's version");
  const isBinary = scanner.integer("0 for text or 1 for binary") !== 0;
  const sizeBytes = scanner.integer("the size of a number");
  if (Math.floor(version) !== 2 && version !== 4.1) {
    throw scanner.fault(`Gmsh's format ${version.toFixed(1)} is not supported; 2.2 and 4.1 are. ${CONVERT}`);
  }
  if (!isBinary) return version;
  if (sizeBytes !== 8 && (sizeBytes !== 4 || version < 4)) {
    throw scanner.fault(`binary numbers of ${sizeBytes} bytes are not supported. Export the mesh as text.`);
  }
  file.sizeBytes = version < 4 ? 4 : sizeBytes;
  scanner.enterNextLine();
  const one = scanner.int32();
  if (one !== 1 && one !== 1 << 24) {
    throw scanner.fault(
      "the header says that the file is binary, but no binary data follows. Export the mesh again.",
    );
  }
  scanner.isBinary = true;
  scanner.isLittleEndian = one === 1;
  return version;
}

/** This section is text in a binary file too. */
function readNames({ scanner, names }: GmshFile): void {
  scanner.skipSpace();
  for (let left = scanner.checkCount(scanner.integer("the count of names"), 4, "names"); left > 0; left--) {
    scanner.skipSpace();
    const first = scanner.integer("a group's dimension");
    scanner.hasMoreOnLine();
    // Format 2.0 gives no dimension, so the name holds in each.
    const hasDimension = scanner.ahead(1) !== '"';
    const tag = hasDimension ? scanner.integer("a group's number") : first;
    const name = scanner
      .text()
      .replace(/^"(.*)"$/, "$1")
      .trim();
    for (const table of hasDimension ? names.slice(first, first + 1) : names) table.set(Math.abs(tag), name);
  }
}

function toMesh(file: GmshFile, isFormat2: boolean): FileMesh {
  const { scanner, elements, names, entityGroups } = file;
  const dimension = elements[3].count > 0 ? 3 : 2;
  if (elements[dimension].count === 0) {
    throw new InputError(
      `${scanner.file}: there are no 2D or 3D cells. Mesh with gmsh -2 or -3. Once any physical group exists, ` +
        "Gmsh saves only what is in one, so add a Physical Surface (2D) or Physical Volume (3D).",
    );
  }
  const faces = elements[dimension - 1];
  const groupsOf = (label: number): number[] =>
    isFormat2 ? [label] : (entityGroups[dimension - 1].get(label) ?? []);
  const memberships = faces.labels.view().reduce((sum, label) => sum + groupsOf(label).length, 0);
  if (memberships > MAX_GROUPS_PER_FACE * faces.count + SPARE_MEMBERSHIPS) throw tooManyGroups(scanner.file);
  const notices = file.partitions.checkWhole(scanner.file, dimension);
  const doubts: Doubt[] = [];
  if (file.lacksHighOrderNodes)
    notices.push(
      "Some nodes within elements are missing from the file, so all are taken with straight sides.",
    );
  if (isFormat2 && names[dimension - 1].size > 0 && faces.labels.view().every((label) => label === 0)) {
    doubts.push({
      text:
        "The file names boundary groups but puts no face in them, as Gmsh does with Mesh.SaveAll in format 2.2. " +
        "Save without that option, or in format 4.1.",
    });
  }
  return assembleMesh({
    file: scanner.file,
    unit: scanner.isBinary ? "element" : "line",
    dimension,
    coordinates: file.nodes.coordinates.view(),
    cells: isFormat2 ? withoutRepeats(elements[dimension]) : elements[dimension],
    faces,
    curved: file.lacksHighOrderNodes ? undefined : file.curved[dimension],
    groupNames: (label) =>
      groupsOf(label)
        .filter((group) => group !== 0)
        .map((group) => names[dimension - 1].get(group) || String(group)),
    notices,
    doubts,
  });
}
