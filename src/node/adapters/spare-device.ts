/**
 * Dawn on Mesa never frees about 0.1 MB of each device that has run our kernels. So a sweep of
 * simulations passes one device along, which also spares each of them the driver's start.
 */

/** After this long without a taker, the driver gets its device back. */
const IDLE_MILLISECONDS = 5000;

let spare: { owner: object; device: GPUDevice; timer: NodeJS.Timeout } | undefined;

function removeSpare(): GPUDevice | undefined {
  const device = spare?.device;
  clearTimeout(spare?.timer);
  process.off("exit", destroySpare);
  spare = undefined;
  return device;
}

function destroySpare(): void {
  removeSpare()?.destroy();
}

/** Holds a device that nobody uses any more. `owner` stands for its adapter. */
export function keepSpare(owner: object, device: GPUDevice): void {
  destroySpare();
  spare = { owner, device, timer: setTimeout(destroySpare, IDLE_MILLISECONDS).unref() };
  process.on("exit", destroySpare);
}

/** The spare device, if it is of this adapter and still works. */
export async function takeSpare(owner: object): Promise<GPUDevice | undefined> {
  const device = spare?.owner === owner ? removeSpare() : undefined;
  if (!device) return undefined;
  try {
    // A lost device may not have said so yet, but it maps nothing.
    const probe = device.createBuffer({ size: 4, usage: GPUBufferUsage.MAP_READ });
    await probe.mapAsync(GPUMapMode.READ);
    probe.destroy();
    return device;
  } catch {
    device.destroy();
    return undefined;
  }
}
