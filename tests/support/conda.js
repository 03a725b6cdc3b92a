import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const PREFIX = process.env.TENO_CONDA ?? join(homedir(), ".cache/teno-webgpu/conda");

/** A file of the packages that .ci/conda-forge installs. */
export function fromConda(path) {
  if (!existsSync(join(PREFIX, path))) throw new Error(`${path} is not in ${PREFIX}. Run .ci/conda-forge.`);
  return join(PREFIX, path);
}

/** The environment in which Vulkan's only driver is lavapipe. */
export const onLavapipe = () => ({ VK_DRIVER_FILES: fromConda("share/vulkan/icd.d/lvp_icd.x86_64.json") });
