/**
 * While a GPU promise is pending, Dawn polls from `setImmediate`, which takes a whole core.
 * A short nap in each turn of the event loop paces that polling; timers and signals still get through.
 */

const LONGEST_NAP_MILLISECONDS = 4;
/** A nap is at most this fraction of the wait so far, so that short waits stay short. */
const NAP_FRACTION = 0.03;

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
const waits = new Set<{ since: number }>();
let napping = false;

function nap(): void {
  napping = waits.size > 0;
  if (!napping) return;
  const [oldest] = waits;
  const milliseconds = Math.min(LONGEST_NAP_MILLISECONDS, NAP_FRACTION * (performance.now() - oldest.since));
  Atomics.wait(neverSignalled, 0, 0, milliseconds);
  setImmediate(nap);
}

function paced<Inputs extends unknown[], Result>(
  call: (...inputs: Inputs) => Promise<Result>,
): (...inputs: Inputs) => Promise<Result> {
  return (...inputs) => {
    const pending = call(...inputs);
    const wait = { since: performance.now() };
    waits.add(wait);
    if (!napping) setImmediate(nap);
    napping = true;
    return pending.finally(() => waits.delete(wait));
  };
}

/** Makes the long waits on this one device sleep instead of spin. */
export function paceWaits(device: GPUDevice): void {
  const { queue } = device;
  queue.onSubmittedWorkDone = paced(queue.onSubmittedWorkDone.bind(queue));
  device.createComputePipelineAsync = paced(device.createComputePipelineAsync.bind(device));
  const createBuffer = device.createBuffer.bind(device);
  device.createBuffer = (descriptor): GPUBuffer => {
    const buffer = createBuffer(descriptor);
    buffer.mapAsync = paced(buffer.mapAsync.bind(buffer));
    return buffer;
  };
}
