import { chromium } from "playwright-core";

const WEBGPU = [
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];
const LOOPBACK_ONLY = [
  "--disable-background-networking",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** Debian's Chromium, with WebGPU on SwiftShader or with no GPU at all. */
export function launchChromium({ hasWebGpu = true } = {}) {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: [...(hasWebGpu ? WEBGPU : ["--disable-gpu", "--disable-software-rasterizer"]), ...LOOPBACK_ONLY],
  });
}
