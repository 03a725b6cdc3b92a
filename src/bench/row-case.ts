import type { Case, StateValues } from "../case/parse/schema.ts";
import { estimateCellCount, type MeshSpec } from "../mesh/generators/index.ts";
import { type RowSpec, WORKLOADS } from "./plan.ts";

/** Smooth, periodic on the unit box, and with no common direction, so that no stencil is uniform. */
function withRipple({ rho, u = 0, v = 0, p, ...rest }: StateValues): StateValues {
  return {
    ...rest,
    rho: `(${rho}) * (1 + 0.02*sin(2*pi*(x + 2*y + z)))`,
    u: `(${u}) + 0.02*cos(2*pi*(2*x - y + z))`,
    v: `(${v}) + 0.02*sin(2*pi*(x - y + 2*z))`,
    p: `(${p}) * (1 + 0.02*cos(2*pi*(x + y - z)))`,
  };
}

/** The edge length that gives about `cells` cells. */
function edgeLength(mesh: MeshSpec, cells: number): number {
  const dimension = mesh.box?.length ?? mesh.ball?.center.length ?? 2;
  let { h } = mesh;
  // Boundary cells bend the power law, so it takes a few rounds.
  for (let round = 0; round < 4; round++) h *= (estimateCellCount({ ...mesh, h }) / cells) ** (1 / dimension);
  return h;
}

export function rowOverrides(spec: RowSpec): string[] {
  return [
    `scheme.type=${spec.scheme}`,
    `scheme.order=${spec.order}`,
    `scheme.variables=${spec.variables}`,
    ...(spec.pattern === "tiled" ? ["mesh.pattern=tiled"] : []),
  ];
}

/** A row's shipped case with the row's size, and its ripple if it has one. */
export function sizedForRow(loaded: Case, spec: RowSpec): Case {
  return {
    ...loaded,
    source: spec.case,
    mesh: { ...loaded.mesh, h: edgeLength(loaded.mesh as MeshSpec, spec.cells) },
    initial: WORKLOADS[spec.case].varying ? withRipple(loaded.initial ?? {}) : loaded.initial,
  };
}
