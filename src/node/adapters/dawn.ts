import { DeviceError, NoAdapterError } from "../../common/errors.ts";
import type { AdapterSummary } from "../../engine/backend.ts";
import {
  type AcquiredDevice,
  type DeviceOptions,
  type Limits,
  limitsOf,
  requestDevice,
  usesHostMemory,
} from "../../simulation/devices/devices.ts";
import { findCard, unreachedCardError } from "./cards.ts";
import { byPreference, chooseAdapter } from "./choice.ts";
import { type FoundAdapter, findAdapters, reasons, requestAdapter } from "./discovery.ts";
import { capturingStderr } from "./native.ts";

import { keepSpare, takeSpare } from "./spare-device.ts";
import { paceWaits } from "./waiting.ts";

interface DawnOptions extends DeviceOptions {
  /** Takes a device that an earlier such caller has released, and passes its own on likewise. */
  reuses?: boolean;
}

export interface AdapterDetails extends AdapterSummary {
  api: string;
  driver: string;
  /** Which of the optional features that matter to compute work it has. */
  features: string[];
  limits: Limits;
}

const REPORTED_FEATURES = ["timestamp-query", "subgroups", "shader-f16"];

export function noAdapterError(): NoAdapterError {
  const remedy =
    process.platform === "linux"
      ? "Install your GPU's Vulkan driver, or Mesa for a software adapter (Debian and Ubuntu: apt install libegl1 libgles2 libgl1-mesa-dri)"
      : "Update your graphics driver";
  return new NoAdapterError(`This machine has no WebGPU adapter. ${remedy}, or use --backend cpu.`);
}

/** The error for a machine that has a GPU, though none of these adapters is one. */
export function unreachedCard(adapters: AdapterSummary[]): DeviceError | undefined {
  const card = adapters.every(({ software }) => software) ? findCard() : undefined;
  return card ? unreachedCardError(card, [...reasons], adapters[0]?.name) : undefined;
}

async function openDevice(chosen: FoundAdapter): Promise<GPUDevice> {
  try {
    const adapter = await chosen.request();
    if (!adapter) throw new Error("it is no longer there");
    const device = await capturingStderr(() => requestDevice(adapter));
    paceWaits(device);
    return device;
  } catch (cause) {
    throw new DeviceError(
      `${chosen.name} gave no device: ${(cause as Error).message.split("\n")[0]}. ` +
        "Pick another adapter with --adapter (teno devices lists them), or use --backend cpu.",
      { cause },
    );
  }
}

/** A device for the caller alone, on the best adapter: hardware, or else the fastest software one. */
export async function acquireDevice({
  adapter = "",
  localRank,
  reuses,
}: DawnOptions = {}): Promise<AcquiredDevice> {
  const adapters = await findAdapters(adapter);
  const unreached = adapter === "" && unreachedCard(byPreference(adapters));
  if (unreached) throw unreached;
  if (adapters.length === 0) throw noAdapterError();
  const chosen = chooseAdapter(adapters, adapter, localRank);
  const device = (reuses && (await takeSpare(chosen))) || (await openDevice(chosen));
  let isReleased = false;
  const shared =
    `Dawn cannot tell apart several adapters named ${chosen.name}, so ranks share the first. ` +
    "Have the launcher show each rank one GPU (Slurm: --gpus-per-task=1).";
  return {
    device,
    adapter: { name: chosen.name, software: chosen.software },
    api: chosen.api,
    driver: device.adapterInfo.description,
    usesHostMemory: usesHostMemory(chosen),

    notices: chosen.hidden ? [shared] : [],
    release() {
      if (!reuses) device.destroy();
      else if (!isReleased) keepSpare(chosen, device);
      isReleased = true;
    },
  };
}

/** A device that accepts all work and does none, so that the host can be timed alone. */
export async function nullDevice(): Promise<GPUDevice> {
  const adapter = (await requestAdapter({ api: "null" }, "")) as GPUAdapter;
  return capturingStderr(() => requestDevice(adapter));
}

/** Every adapter, the default first. */
export async function listAdapters(): Promise<AdapterDetails[]> {
  const details: AdapterDetails[] = [];
  for (const { name, software, api, request } of byPreference(await findAdapters())) {
    const adapter = await request();
    if (!adapter) continue;
    const features = REPORTED_FEATURES.filter((feature) => adapter.features.has(feature));
    details.push({
      name,
      software,
      api,
      driver: adapter.info.description,
      features,
      limits: limitsOf(adapter),
    });
  }
  return details;
}
