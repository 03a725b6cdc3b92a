import { InputError } from "../../common/errors.ts";
import type { FileMesh } from "../source-location.ts";
import { END } from "./byte-reader.ts";
import type { ByteSource } from "./byte-source.ts";
import { readFluent } from "./fluent.ts";
import { readGmsh } from "./gmsh/index.ts";
import { Scanner } from "./scanner.ts";
import { readSu2 } from "./su2.ts";

/** A file's format is told from this many bytes at its start. */
const HEAD_BYTES = 16384;

/** The sign that comes earliest in the file wins, since a comment in one format may quote another. */
const FORMATS: { sign: RegExp; read: (scanner: Scanner) => FileMesh }[] = [
  { sign: /^[ \t]*\$(MeshFormat|Comments|PhysicalNames|Nodes|NOD)\b/m, read: readGmsh },
  { sign: /^[ \t]*\([ \t]*\d{1,4}[\s("]/m, read: readFluent },
  { sign: /^[ \t]*(NDIME|NZONE|IZONE|NELEM|NPOIN)[ \t]*=/im, read: readSu2 },
];

/** Files that are often given in place of a mesh. */
const OTHER_FILES: [sign: RegExp, advice: string][] = [
  [
    /^(.?\x8b|PK|BZh|\xfd7zXZ)/s,
    "It is an archive, or compressed other than once with gzip: unpack it first.",
  ],
  [/^version https:\/\/git-lfs/, "It is a Git LFS pointer: fetch the mesh itself with git lfs pull."],
  [
    /^\s*(Point|SetFactory|Merge|Rectangle|Box)\s*[("]/m,
    "It looks like a Gmsh geometry: mesh it with gmsh -2 or -3.",
  ],
  [/^\[mesh\]/m, "It looks like a case file: give the mesh that it names, or use teno check."],
];

/** Reads a Gmsh, SU2 or Fluent mesh, told by its content. `file` names it in messages. */
export function readMesh(source: ByteSource, file: string): FileMesh {
  const scanner = new Scanner(source, file);
  // Only SU2 begins so, and its comments may be longer than the head.
  while (scanner.peek() !== 0 && scanner.skipSpace() === "%".charCodeAt(0)) scanner.skipRestOfLine();
  if (scanner.peek() === END)
    throw new InputError(`${file}: the file is empty. Copy or export the mesh again.`);
  const head = scanner.ahead(HEAD_BYTES);
  const [earliest] = FORMATS.map(({ sign, read }) => ({ at: head.search(sign), read }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at);
  if (earliest) return noticeGarbledNames(earliest.read(scanner));
  const advice = OTHER_FILES.find(([sign]) => sign.test(head))?.[1] ?? "Export it in one of those formats.";
  throw scanner.fault(`this is not a Gmsh, SU2, Fluent, CGNS or OpenFOAM mesh. ${advice}`);
}

/** Letters of a code page are lost in UTF-8. A case in the same code page loses them too, and so still names the group. */
function noticeGarbledNames(mesh: FileMesh): FileMesh {
  for (const { name } of mesh.groups) {
    if (!name.includes("\uFFFD")) continue;
    mesh.notices.push(`The name "${name}" has letters that cannot be read. Save the mesh as UTF-8.`);
  }
  return mesh;
}
