import { expect, test, vi } from "vitest";
import { prepare, withBackend } from "../../support/solver.js";

test("a profile never puts two dispatches in one submission", async () => {
  const set = ["mesh.h=1/3", "scheme.order=3", "scheme.type=linear"];
  await withBackend(
    await prepare("advection", { set }),
    { backend: "gpu", adapter: "swiftshader" },
    async (backend) => {
      const { device } = backend.engine.workspace.context;
      expect(device.features.has("timestamp-query")).toBe(true);
      const passes = [];
      const create = device.createCommandEncoder.bind(device);
      const spy = vi.spyOn(device, "createCommandEncoder").mockImplementation(() => {
        const encoder = create();
        passes.push(vi.spyOn(encoder, "beginComputePass").mock.calls);
        return encoder;
      });
      const seconds = await backend.profile(1).finally(() => spy.mockRestore());
      expect(seconds.update).toBeGreaterThan(0);
      expect(Math.max(...passes.map((calls) => calls.length))).toBe(1);
    },
  );
});
