import { expect, onTestFinished, test, vi } from "vitest";
import { keepSpare, takeSpare } from "../../../../src/node/adapters/spare-device.ts";

test("a spare device goes to no other adapter, and is destroyed when nobody comes for it", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const listeners = process.listenerCount("exit");
  const device = { destroy: vi.fn() };
  keepSpare({}, device);
  expect(await takeSpare({})).toBeUndefined();
  expect(device.destroy).not.toHaveBeenCalled();
  vi.runAllTimers();
  expect(device.destroy).toHaveBeenCalledOnce();
  expect(process.listenerCount("exit")).toBe(listeners);
});
