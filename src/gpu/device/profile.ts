import { type Dispatch, encodePass, type GpuContext } from "./context.ts";

/** A query set holds at most 4,096 timestamps. */
const MAX_TIMED = 2048;

async function timeByQueries(context: GpuContext, dispatches: Dispatch[]): Promise<number[]> {
  const { device, errorScope } = context;
  const { QUERY_RESOLVE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const count = 2 * dispatches.length;
  const querySet = errorScope.run(() => device.createQuerySet({ type: "timestamp", count }));
  const resolved = errorScope.run(() =>
    device.createBuffer({ size: 8 * count, usage: QUERY_RESOLVE | COPY_SRC }),
  );
  const readback = errorScope.run(() => device.createBuffer({ size: 8 * count, usage: MAP_READ | COPY_DST }));
  try {
    // One dispatch is short enough for a submission, and a whole step may not be.
    dispatches.forEach((dispatch, i) => {
      const timestampWrites = { querySet, beginningOfPassWriteIndex: 2 * i, endOfPassWriteIndex: 2 * i + 1 };
      context.submit((encoder) => encodePass(encoder, [dispatch], { timestampWrites }));
    });
    context.submit((encoder) => encoder.resolveQuerySet(querySet, 0, count, resolved, 0));
    return await context.read(resolved, readback, (bytes) => {
      const stamps = new BigInt64Array(bytes);
      return dispatches.map((_, i) => Number(stamps[2 * i + 1] - stamps[2 * i]) * 1e-9);
    });
  } finally {
    for (const resource of [querySet, resolved, readback]) resource.destroy();
  }
}

async function timeByWaiting(context: GpuContext, dispatches: Dispatch[]): Promise<number[]> {
  const seconds: number[] = [];
  for (const dispatch of dispatches) {
    const began = performance.now();
    context.enqueue([dispatch]);
    await context.finish();
    seconds.push((performance.now() - began) / 1000);
  }
  return seconds;
}

/** Runs `repeats` attempts at a step, one dispatch at a time, and gives each kernel's seconds per attempt. */
export async function profile(
  context: GpuContext,
  nextAttempt: () => Dispatch[],
  repeats: number,
): Promise<Record<string, number>> {
  const totals: Record<string, number> = {};
  await context.finish();
  for (let repeat = 0; repeat < repeats; repeat++) {
    const dispatches = nextAttempt();
    const hasQueries = context.device.features.has("timestamp-query") && dispatches.length <= MAX_TIMED;
    const seconds = await (hasQueries ? timeByQueries : timeByWaiting)(context, dispatches);
    dispatches.forEach(({ label }, i) => {
      totals[label] = (totals[label] ?? 0) + seconds[i] / repeats;
    });
  }
  return totals;
}
