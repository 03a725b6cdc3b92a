import { DeviceError, DeviceLostError } from "../../common/errors.ts";

const FILTERS = ["validation", "out-of-memory", "internal"] as const;

const PROMPT_MILLISECONDS = 4;

/** One watcher per device, so that a caller's long-lived device holds on to no simulation. */
const losses = new WeakMap<GPUDevice, { reason?: string }>();

function watchForLoss(device: GPUDevice): { reason?: string } {
  const loss = losses.get(device) ?? {};
  if (!losses.has(device)) {
    losses.set(device, loss);
    device.lost.then(({ message, reason }) => {
      loss.reason = message.split("\n")[0] || reason;
    });
  }
  return loss;
}

/** WebGPU drops bad work without throwing. Every call goes through `run`, and `wait` makes its errors fatal. */
export class ErrorScope {
  private readonly device: GPUDevice;
  private readonly loss: { reason?: string };
  private readonly memoryAdvice: string;
  private pending: Promise<void>[] = [];
  private error: DeviceError | undefined;

  constructor(device: GPUDevice, memoryAdvice: string) {
    this.device = device;
    this.loss = watchForLoss(device);
    this.memoryAdvice = memoryAdvice;
  }

  run<T>(work: () => T): T {
    for (const filter of FILTERS) this.device.pushErrorScope(filter);
    try {
      return work();
    } finally {
      for (const filter of FILTERS.toReversed()) {
        const keep = (error: GPUError | null): void => {
          if (error) this.error ??= this.explain(filter, error.message);
        };
        this.pending.push(this.device.popErrorScope().then(keep, keep));
      }
    }
  }

  /** Waits for `work`, and throws if it or anything before it failed. */
  async wait(work: Promise<unknown>): Promise<void> {
    // Firefox looks for finished work only ten times a second, and whenever more is submitted.
    const prompt = setInterval(() => this.device.queue.submit([]), PROMPT_MILLISECONDS);
    const failure = await work.then(
      () => undefined,
      (cause: Error) => cause,
    );
    clearInterval(prompt);
    await Promise.all(this.pending.splice(0));
    // A lost device fails the work first, and says why a moment later.
    if (failure && !this.error) await new Promise((resolve) => setTimeout(resolve, 50));
    if (this.loss.reason !== undefined || (failure && !this.error)) {
      throw new DeviceLostError(
        `The device was lost (${this.loss.reason ?? failure?.message}). ` +
          "Check the graphics driver, or pick another adapter with --adapter.",
      );
    }
    if (this.error) throw this.error;
  }

  private explain(filter: GPUErrorFilter, message: string): DeviceError {
    if (filter === "out-of-memory")
      return new DeviceError(`The device ran out of memory. ${this.memoryAdvice}`);
    return new DeviceError(
      `The device refused the work: ${message.trim().slice(0, 1000)}\n` +
        "Try another adapter with --adapter, or --backend cpu.",
    );
  }
}
