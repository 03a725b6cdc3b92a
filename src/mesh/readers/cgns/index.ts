import { InputError } from "../../../common/errors.ts";
import { checkCellCount, checkNodeLimit } from "../../limits.ts";
import type { FileMesh } from "../../source-location.ts";
import { assembleMesh } from "../assemble.ts";
import { namedFaces } from "./boundaries.ts";
import { type CgnsNode, damaged, labelled, named, textOf } from "./node.ts";
import { Sections } from "./sections.ts";

/** Reads the one unstructured zone of a CGNS file. */
export function readCgns(root: CgnsNode, file: string): FileMesh {
  const top = root.children();
  const version = labelled(top, "CGNSLibraryVersion_t")[0]?.data()[0] ?? 4;
  const notices: string[] = [];
  const base = chooseBase(top, file, notices);
  const zone = onlyZone(base.parts, file);
  const parts = zone.children();
  checkZone(zone, parts, file);
  const [nodeCount, cellCount] = zone.data();
  if (![nodeCount, cellCount].every((count) => Number.isInteger(count) && count >= 0))
    throw damaged(file, `zone "${zone.name}" has no sound counts of nodes and cells`);
  checkCellCount(cellCount, file);
  checkNodeLimit(nodeCount, file);
  const coordinates = readCoordinates(parts, nodeCount, file);
  const sections = new Sections(labelled(parts, "Elements_t"), {
    file,
    version,
    nodeCount,
    dimension: base.dimension,
    coordinates,
  });
  const dimension = sections.elements[3].count > 0 ? 3 : 2;
  const cells = sections.elements[dimension];
  // Some writers count the boundary's faces among the cells.
  const elementCount = cells.count + sections.elements[dimension - 1].count;
  if (
    cells.count === 0 ||
    elementCount < cellCount ||
    (cells.count < cellCount && parts.some(({ isLink }) => isLink))
  )
    throw missing(parts, file, `its zone counts ${cellCount} cells, but its sections hold ${cells.count}`);
  const { faces, names } = namedFaces({ file, dimension, nodeCount, parts, baseParts: base.parts }, sections);
  const doubts = parts
    .filter(
      ({ isLink, label }) =>
        isLink && !/^(FlowSolution|DiscreteData|Descriptor|UserDefinedData)_t$/.test(label),
    )
    .map(({ name }) => ({
      text: `"${name}" is a link, which is not followed, and may hold boundaries. Expand it with cgnsconvert -f -l.`,
    }));
  return assembleMesh({
    file,
    unit: "element",
    dimension,
    coordinates,
    cells,
    faces,
    groupNames: (label) => names[label],
    curved: sections.curved[dimension],
    notices,
    doubts,
  });
}

/** The first base with zones of the highest dimension. Others often hold surfaces for plotting. */
function chooseBase(
  top: CgnsNode[],
  file: string,
  notices: string[],
): { dimension: number; parts: CgnsNode[] } {
  const all = labelled(top, "CGNSBase_t").map((base) => ({
    name: base.name,
    dimension: base.data()[0],
    parts: base.children(),
  }));
  if (all.length === 0 && !top.some(({ isLink }) => isLink)) {
    throw new InputError(
      `${file}: this file holds no CGNS base. Export the mesh as CGNS or in another supported format. ` +
        "For a Fluent .h5 file, write the older .cas or .msh, after /file/cff-files no.",
    );
  }
  const bases = all
    .filter(({ parts }) => labelled(parts, "Zone_t").length > 0)
    .sort((a, b) => b.dimension - a.dimension);
  if (bases.length === 0)
    throw missing([...top, ...all.flatMap(({ parts }) => parts)], file, "it has no zone");
  if (bases.length > 1)
    notices.push(`The file has ${bases.length} bases with zones, and only "${bases[0].name}" is read.`);
  return bases[0];
}

function onlyZone(baseParts: CgnsNode[], file: string): CgnsNode {
  const zones = labelled(baseParts, "Zone_t");
  if (zones.length === 1) return zones[0];
  const isStructured = isStructuredZone(zones[0].children());
  throw new InputError(
    `${file}: this is a ${isStructured ? "structured " : ""}multi-zone CGNS mesh, of ${zones.length} zones, which is not supported. ` +
      "Merge the blocks or partitions in the mesher, and export one unstructured zone.",
  );
}

function isStructuredZone(parts: CgnsNode[]): boolean {
  return textOf(labelled(parts, "ZoneType_t")[0]) === "Structured";
}

function checkZone(zone: CgnsNode, parts: CgnsNode[], file: string): void {
  if (isStructuredZone(parts)) {
    throw new InputError(
      `${file}: zone "${zone.name}" is structured, which is not supported. Export the mesh as one unstructured zone.`,
    );
  }
  const donor = labelled(parts, "ZoneGridConnectivity_t")
    .flatMap((node) => node.children())
    .filter(({ label }) => label === "GridConnectivity_t" || label === "GridConnectivity1to1_t")
    .map((node) => textOf(node).replace(/.*\//, ""))
    .find((name) => name !== zone.name);
  if (donor === undefined) return;
  throw new InputError(
    `${file}: this file is one partition or zone of a larger mesh: it is joined to "${donor}", which it does not hold. ` +
      "Export the whole mesh as one unstructured zone.",
  );
}

/** Three per node. A 2D file may leave out one axis. */
function readCoordinates(parts: CgnsNode[], nodeCount: number, file: string): Float64Array {
  const grids = labelled(parts, "GridCoordinates_t");
  const arrays = (named(grids, "GridCoordinates") ?? grids[0])?.children() ?? [];
  const axes = ["X", "Y", "Z"].map((axis) => named(labelled(arrays, "DataArray_t"), `Coordinate${axis}`));
  if (named(arrays, "CoordinateR")) {
    throw new InputError(`${file}: its coordinates are cylindrical or spherical. Export Cartesian ones.`);
  }
  if (axes.filter(Boolean).length < 2 || arrays.some(({ isLink }) => isLink))
    throw missing([...parts, ...arrays], file, "its zone has no coordinates");
  let coordinates: Float64Array | undefined;
  for (const [axis, array] of axes.entries()) {
    if (!array) continue;
    const values = array.data();
    if (values.length !== nodeCount)
      throw damaged(file, `its zone counts ${nodeCount} nodes, but ${array.name} holds ${values.length}`);
    coordinates ??= new Float64Array(3 * nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      if (!Number.isFinite(values[node]))
        throw damaged(file, `${array.name} of node ${node + 1} is not finite`);
      coordinates[3 * node + axis] = values[node];
    }
  }
  return coordinates as Float64Array;
}

/** What is not among `nodes` may lie behind a link. */
function missing(nodes: CgnsNode[], file: string, symptom: string): InputError {
  const link = nodes.find(({ isLink }) => isLink);
  return new InputError(
    `${file}: ${symptom}. ` +
      (link
        ? `"${link.name}" is a link, which is not followed: name the file that holds the grid, or expand links with cgnsconvert -f -l.`
        : "Export the mesh again, with its cells and nodes."),
  );
}
