import type { Case } from "../../case/schema.ts";
import { toRawMesh } from "../../simulation/caller-mesh.ts";
import type { SimulationOptions } from "../../simulation/options.ts";
import type { BackendOptions } from "../engines/backends.ts";
import { type PreparedCase, prepareCase } from "./case-file.ts";
import { requireRoomForCase } from "./case-size.ts";

export function backendOptions({ backend, adapter, device, signal }: SimulationOptions): BackendOptions {
  return { backend, adapter, device: device as GPUDevice | undefined, signal };
}

export async function prepareWithOptions(checked: Case, options: SimulationOptions): Promise<PreparedCase> {
  const { mesh, initial } = options;
  if (!mesh) await requireRoomForCase(checked, backendOptions(options));
  return prepareCase(checked, { mesh: mesh && toRawMesh(mesh), initial });
}
