// Preloaded into a process, it makes every square root in the kernels a fifth too large.
import { globals } from "webgpu";

const { prototype } = globals.GPUDevice;
const { createShaderModule } = prototype;
Object.defineProperty(prototype, "createShaderModule", {
  value({ code, ...rest }) {
    return createShaderModule.call(this, { ...rest, code: code.replaceAll("sqrt(", "sqrt(1.44 * ") });
  },
});
