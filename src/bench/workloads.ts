import type { Case, StateValues } from "../case/schema.ts";
import { estimateCellCount, type MeshSpec } from "../mesh/generators/index.ts";
import { loadCase } from "../node/case/case-file.ts";
import { shippedCases } from "../node/case/shipped-cases.ts";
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

/** The shipped case that a row times, with the row's scheme, pattern and size, and any further overrides. */
export async function benchCase(spec: RowSpec, overrides: string[] = []): Promise<Case> {
  const { shipped, varying } = WORKLOADS[spec.case];
  // By its path, lest a file of that name in the working folder be timed in its place.
  const loaded = await loadCase((await shippedCases()).get(shipped) as string, {
    set: [
      `scheme.type=${spec.scheme}`,
      `scheme.order=${spec.order}`,
      `scheme.variables=${spec.variables}`,
      ...(spec.pattern === "tiled" ? ["mesh.pattern=tiled"] : []),
      ...overrides,
    ],
  });
  return {
    ...loaded,
    source: spec.case,
    mesh: { ...loaded.mesh, h: edgeLength(loaded.mesh as MeshSpec, spec.cells) },
    initial: varying ? withRipple(loaded.initial ?? {}) : loaded.initial,
  };
}
