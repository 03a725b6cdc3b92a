import type { Case } from "../case/schema.ts";
import type { BackendOptions } from "../platform/backends.ts";
import { type PreparedCase, prepareCase } from "../platform/case-file.ts";
import { requireRoomForCase } from "../platform/case-size.ts";
import { toRawMesh } from "./caller-mesh.ts";
import type { SimulationOptions } from "./options.ts";

export function backendOptions({ backend, adapter, device, signal }: SimulationOptions): BackendOptions {
  return { backend, adapter, device: device as GPUDevice | undefined, signal };
}

export async function prepareWithOptions(checked: Case, options: SimulationOptions): Promise<PreparedCase> {
  const { mesh, initial } = options;
  if (!mesh) await requireRoomForCase(checked, backendOptions(options));
  return prepareCase(checked, { mesh: mesh && toRawMesh(mesh), initial });
}
