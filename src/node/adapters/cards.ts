import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { DeviceError } from "../../common/errors.ts";

/** These kernel drivers make a render node with no GPU behind it. */
const VIRTUAL_DRIVERS = /^(virtio|vgem|vkms|vmwgfx|qxl|bochs|hyperv|faux)/;

function isVirtual(root: string, node: string): boolean {
  const driver = join(root, "sys/class/drm", node, "device/driver");
  return existsSync(driver) && VIRTUAL_DRIVERS.test(basename(readlinkSync(driver)));
}

/** A device file by which Linux shows that it has a GPU. `/dev/dxg` is WSL's. */
export function findCard(root = "/"): string | undefined {
  const folder = join(root, "dev/dri");
  const nodes = (existsSync(folder) ? readdirSync(folder) : []).filter(
    (node) => node.startsWith("renderD") && !isVirtual(root, node),
  );
  const files = ["nvidiactl", "dxg", ...nodes.map((node) => `dri/${node}`)];
  return files.map((file) => join(root, "dev", file)).find(existsSync);
}

/** A run on software would take a hundred times as long as its user expects. */
export function unreachedCardError(
  card: string,
  reasons: string[],
  software: string | undefined,
): DeviceError {
  const remedy = card.endsWith("nvidiactl")
    ? "NVIDIA's driver needs libvulkan.so.1 and EGL (Debian and Ubuntu: apt install libvulkan1 libegl1 libxext6), " +
      "and in a container NVIDIA_DRIVER_CAPABILITIES must include graphics"
    : "Install Vulkan's loader and the driver (Debian and Ubuntu: apt install libvulkan1 mesa-vulkan-drivers), " +
      "and check that you may read and write that file, as the group render may";
  const fallback = software ? `--adapter ${software.split(" ")[0].toLowerCase()} or ` : "";
  return new DeviceError(
    `This machine has a GPU (${card}), but WebGPU cannot reach it. Dawn says: ${reasons.join(" ") || "nothing."}\n${remedy}. ` +
      `To run without the GPU, far more slowly, give ${fallback}--backend cpu.`,
  );
}
