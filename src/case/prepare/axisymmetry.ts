import { formatPoint, formatPrecisely } from "../../common/format.ts";
import { quote } from "../../common/suggest.ts";
import { nodePoint } from "../../mesh/geometry/geometry.ts";
import { axisGap, revolved } from "../../mesh/geometry/revolved.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Faults } from "../parse/faults.ts";
import type { Case } from "../parse/schema.ts";
import type { Setting } from "./setting.ts";

function nodeBelowAxis(mesh: Mesh): number | undefined {
  const { nodes, cellNodes, cellNodeStart } = mesh;
  for (let cell = 0; mesh.bounds.min[1] < 0 && cell < mesh.cellCount; cell++) {
    const gap = axisGap(mesh, cell);
    const corners = cellNodes.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]);
    const below = corners.find((node) => nodes[2 * node + 1] < -gap);
    if (below !== undefined) return below;
  }
  return undefined;
}

function faultOfMesh(mesh: Mesh): string | undefined {
  if (mesh.dimension === 3)
    return "turns a 2D mesh about the x axis, and this mesh is 3D. Give a 2D section of it, or remove the key.";
  const below = nodeBelowAxis(mesh);
  if (below !== undefined) {
    return (
      `y is the radius, and is negative at ${formatPoint(nodePoint(mesh, below))}, down to ${formatPrecisely(mesh.bounds.min[1])}. ` +
      "Mesh only the half with y >= 0, with the axis along x."
    );
  }
  const length = mesh.bounds.max[0] - mesh.bounds.min[0];
  if (mesh.transforms || mesh.shifts.some((part, i) => i % 2 === 1 && Math.abs(part) > 1e-6 * length))
    return "y is the radius, so the mesh can be periodic along x alone. Remove the rest from mesh.periodic.";
  return undefined;
}

/** The mesh that the case's equations work on. */
export function revolvedIfAsked({ equations }: Case, mesh: Mesh, faults: Faults): Mesh {
  if (!equations.parameters.axisymmetric) return mesh;
  const fault = faultOfMesh(mesh);
  if (!fault) return revolved(mesh);
  faults.add("equations.axisymmetric", fault);
  faults.throwIfAny();
  return mesh;
}

/** `axisGroups` are those that the mesh's file calls an axis. */
export function checkAxis({ mesh, equations, faults, case: checked }: Setting, [axis]: string[] = []): void {
  if (mesh.dimension === 2 && axis !== undefined && !checked.equations.given.includes("axisymmetric"))
    faults.add(
      "equations.axisymmetric",
      `is missing, and the mesh's zone ${quote(axis)} is of type axis. Give true for a body of revolution, or false for a plane flow.`,
    );
  const radial = equations.gravity?.[1];
  if (mesh.radii && radial?.kind === "number" && radial.value !== 0)
    faults.add(
      "equations.gravity",
      `y is the radius, so this pulls ${radial.value < 0 ? "toward" : "away from"} the axis on all sides. A uniform field must lie along x.`,
    );
}
