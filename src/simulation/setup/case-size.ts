import { equationsOf } from "../../case/parse/equations-section.ts";
import type { Case } from "../../case/parse/schema.ts";
import { DeviceError, InputError, NoAdapterError } from "../../common/errors.ts";
import { cpuBytes } from "../../cpu/reconstruct/operator-writer.ts";
import { gpuBytes } from "../../gpu/estimate.ts";
import { buildMesh } from "../../mesh/build.ts";
import { estimateCellCount, generateMesh, type MeshSpec } from "../../mesh/generators/index.ts";
import { MAX_CELLS } from "../../mesh/limits.ts";
import { childCount } from "../../mesh/refine/index.ts";
import { planCells } from "../../reconstruction/plan.ts";
import type { BackendOptions } from "../devices/backends.ts";
import type { Host } from "../host.ts";

/** A smaller mesh is made in a few seconds, and then speaks for itself. */
const LARGE_MESH = 1_000_000;

/** About how many cells the case generates and refines. Zero for a file, or a bad spec, which the generator reports itself. */
export function generatedCells(mesh: Case["mesh"]): number {
  try {
    const dimension = (mesh.box ?? mesh.ball?.center ?? []).length;
    return mesh.generate ? estimateCellCount(mesh as MeshSpec) * childCount(dimension, mesh.refine) : 0;
  } catch (error) {
    if (error instanceof InputError) return 0;
    throw error;
  }
}

/** That count, if making so many is slow. */
export function largeCellCount({ mesh }: Case): number | undefined {
  const count = generatedCells(mesh);
  return count > LARGE_MESH && count <= MAX_CELLS ? count : undefined;
}

/** Whether a large mesh is made of so many copies of its cells that their records count for nothing. */
function isRepeating({ generate, pattern, box }: MeshSpec): boolean {
  return box !== undefined && (pattern === "tiled" || ["quads", "hexes", "prisms"].includes(generate));
}

/** What a back end would allocate for this many generated cells, with the mix of shapes of a small sample. */
export function bytesForGenerated(checked: Case, cells: number, backend: "gpu" | "cpu"): number {
  const { generate, box, ball } = checked.mesh as MeshSpec;
  const unitBox = (box ?? ball?.center ?? []).map(() => [0, 1]);
  const mesh = buildMesh(generateMesh({ generate, box: unitBox, h: unitBox.length === 2 ? 1 / 16 : 1 / 4 }));
  const { scheme, time } = checked;
  const equations = equationsOf(checked, mesh.dimension);
  const method = {
    equations,
    scheme: { "smoothness-threshold": 0, "low-mach": true, ...scheme },
    scales: { length: 1, density: 1, velocity: 1 },
    patches: [],
    isSteady: time.steady,
    // Of those that may be chosen, one that needs the most memory.
    integrator:
      time.integrator ?? (time.steady ? (time.method === "explicit" ? "ssprk43" : "implicit") : "ssprk104"),
  };
  const bytes = Object.values(
    planCells(mesh, { ...scheme, hasGradients: equations.viscosity !== undefined }),
  ).map((plan) => {
    const fraction = mesh.cellShapes.filter((shape) => shape === plan.shapeIndex).length / mesh.cellCount;
    if (backend === "cpu") return cpuBytes(method, plan, fraction * cells);
    return gpuBytes(method, plan, fraction * cells, isRepeating(checked.mesh as MeshSpec) ? 0 : 1);
  });
  return Math.ceil(bytes.reduce((sum, part) => sum + part));
}

/** Refuses a run that cannot fit this machine's memory, before minutes go into generating its mesh. */
export async function requireRoomForCase(host: Host, checked: Case, options: BackendOptions): Promise<void> {
  const cells = largeCellCount(checked);
  if (cells === undefined || options.device || !host.requireMemory) return;
  try {
    host.requireMemory(bytesForGenerated(checked, cells, options.backend === "cpu" ? "cpu" : "gpu"));
  } catch (error) {
    if (!(error instanceof DeviceError) || (await usesHostMemory(host, options))) throw error;
  }
}

async function usesHostMemory(host: Host, options: BackendOptions): Promise<boolean> {
  if (options.backend === "cpu") return true;
  try {
    const acquired = await host.acquireDevice(options);
    acquired.release();
    return acquired.usesHostMemory;
  } catch (error) {
    if (error instanceof NoAdapterError) return true;
    throw error;
  }
}
