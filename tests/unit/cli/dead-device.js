// Preloaded into `teno run`. As on Direct3D 12, the first process loses its device, and gets no working one again.
import { globals } from "webgpu";

const { prototype } = globals.GPUDevice;
const { createCommandEncoder } = prototype;
let submissions = 0;
Object.defineProperty(prototype, "createCommandEncoder", {
  value(...inputs) {
    if (!process.env.TENO_STRANDED_AT && ++submissions > 60) this.destroy();
    return createCommandEncoder.apply(this, inputs);
  },
});
