import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { run } from "../../../../src/index.ts";
import { QUICK, scratch } from "../../../support/runs.js";

const { findCard } = await vi.importActual("../../../../src/node/adapters/cards.ts");
vi.mock("../../../../src/node/adapters/cards.ts", async (original) => ({
  ...(await original()),
  findCard: () => "/dev/nvidiactl",
}));
const newFolder = scratch();

test.each([
  ["dev/nvidiactl", undefined, true],
  ["dev/dri/renderD128", "amdgpu", true],
  ["dev/dri/renderD128", "virtio-pci", false],
  ["dev/dri/card0", "ast", false],
])("%s with the driver %s is a card: %s", (file, driver, isCard) => {
  const root = newFolder();
  const device = join(root, "sys/class/drm/renderD128/device");
  for (const folder of [dirname(join(root, file)), device, join(root, driver ?? "")])
    mkdirSync(folder, { recursive: true });
  writeFileSync(join(root, file), "");
  if (driver) symlinkSync(join(root, driver), join(device, "driver"), "junction");
  expect(findCard(root)).toBe(isCard ? join(root, file) : undefined);
});

test("a machine whose card Dawn cannot reach runs on software only when told to", async () => {
  vi.stubEnv("VK_DRIVER_FILES", "/nonexistent");
  vi.stubEnv("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent");
  const options = () => ({ set: [...QUICK, "scheme.type=linear"], steps: 0, out: newFolder() });
  await expect(run("sod", options())).rejects.toMatchObject({
    exitCode: 4,
    message: expect.stringMatching(
      /has a GPU.*Dawn says: .*(Vulkan|EGL).*libvulkan1.*adapter: "swiftshader"/is,
    ),
  });
  expect((await run("sod", { ...options(), adapter: "swiftshader" })).adapter.software).toBe(true);
});
