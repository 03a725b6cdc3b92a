import { expect, test, vi } from "vitest";
import { pooledSource } from "../../../src/simulation/setup/operator-pool.ts";

const PLAN = { stencils: [{ unknowns: 14, members: 28 }] };

test("in simulated time, 16 threads build batches over 15 times as fast as one", async () => {
  vi.useFakeTimers();
  const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const [BUILD, POST] = [40, 3];
  const startHelper = () => {
    let busy = Promise.resolve();
    const build = (batch) => {
      const arrival = sleep(POST);
      busy = busy.then(() => arrival).then(() => sleep(BUILD));
      return busy.then(() => sleep(POST)).then(() => batch);
    };
    return { build, stop() {} };
  };
  const batches = Array.from({ length: 1600 }, (_, id) => ({ id, plan: PLAN, fitCount: 2400 }));
  const [began, seen] = [Date.now(), []];
  const source = pooledSource({ cores: 16, startHelper, nextTurn: () => sleep(0) });
  await Promise.all([source({}, batches, ({ id }, index) => seen.push(id - index)), vi.runAllTimersAsync()]);
  expect(seen).toEqual(batches.map(() => 0));
  expect((batches.length * BUILD) / (Date.now() - began)).toBeGreaterThan(15);
  vi.useRealTimers();
});
