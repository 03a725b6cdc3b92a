import { DeviceError, NoAdapterError } from "../../common/errors.ts";
import { quote } from "../../common/suggest.ts";
import {
  type AcquiredDevice,
  ADAPTER_REQUEST,
  type DeviceOptions,
  describeAdapter,
  requestDevice,
} from "./devices.ts";

const USE_CPU = 'set backend to "cpu"';

/** A new device on the adapter that the platform prefers, which is the only one that it shows. */
export async function navigatorDevice({ adapter: wanted = "" }: DeviceOptions): Promise<AcquiredDevice> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter(ADAPTER_REQUEST);
  if (!adapter) {
    throw new NoAdapterError(
      `There is no WebGPU adapter here. Use a browser with WebGPU, on https or localhost; or give a device, or ${USE_CPU}.`,
    );
  }
  const described = describeAdapter(adapter.info);
  const { name } = described.adapter;
  if (!name.toLowerCase().includes(wanted.trim().toLowerCase())) {
    throw new DeviceError(`No adapter has ${quote(wanted)} in its name. The only one here is ${name}.`);
  }
  const device = await requestDevice(adapter).catch((cause: Error) => {
    throw new DeviceError(
      `${name} gave no device: ${cause.message.split("\n")[0]}. Try again, or ${USE_CPU}.`,
      { cause },
    );
  });
  return { device, ...described, notices: [], release: () => device.destroy() };
}
