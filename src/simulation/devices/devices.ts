import { InputError } from "../../common/errors.ts";
import type { AdapterSummary } from "../../engine/backend.ts";

export interface DeviceOptions {
  /** Part of the adapter's name, in any case. */
  adapter?: string;
  /** This process's place among the ranks on its machine. */
  localRank?: number;
}

export interface AcquiredDevice {
  device: GPUDevice;
  adapter: AdapterSummary;
  usesHostMemory: boolean;
  /** The native API, and the driver as it describes itself. A browser tells neither. */
  api?: string;
  driver?: string;
  /** Things the user should hear about the choice. */
  notices: string[];
  /** Gives the device up. Harmless when repeated, or after the device is lost. */
  release(): void;
}

/** A device gets the defaults of these unless it asks for the adapter's own. */
const LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxStorageBuffersPerShaderStage",
  "maxTextureDimension2D",
  "maxTextureArrayLayers",
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupSizeX",
  "maxComputeWorkgroupStorageSize",
  "maxComputeWorkgroupsPerDimension",
] as const;

export type Limits = Record<(typeof LIMITS)[number], number>;

/** The kernels keep to the compatibility level, which more adapters offer. */
export const ADAPTER_REQUEST = {
  featureLevel: "compatibility",
  powerPreference: "high-performance",
} as const;

/** Fastest first. llvmpipe does not call itself a fallback adapter, so these go by name. */
export const SOFTWARE_NAMES = [/llvmpipe|lavapipe/i, /basic render|\bwarp\b/i, /swiftshader/i, /softpipe/i];

export function isSoftwareName(name: string): boolean {
  return SOFTWARE_NAMES.some((pattern) => pattern.test(name));
}

/** WebGPU does not say whether a GPU is integrated, so the vendors that make both kinds go by their names. */
const INTEL_CARDS = /\b(A\d{2,3}[EM]?|B[5-9]\d{1,2}|DG[12]|BMG)\b|Xe MAX|Data Center/i;
const AMD_INTEGRATED = /\b(Graphics|\d{3}M|80\d0S|Custom GPU|Processor)\b/i;
/** Mesa calls a card that it has no name for "AMD Radeon Graphics" too, and adds the chip. */
const AMD_CARD_CHIPS = /\b(NAVI\d+|POLARIS\d+|VEGA(10|12|20)|GFX110[0-2]|GFX120\d)\b/i;
const INTEGRATED_VENDORS = ["apple", "arm", "broadcom", "img-tec", "qualcomm", "samsung"];

/** Such an adapter may grant more memory than there is, where a card would refuse the allocation. */
export function usesHostMemory({ name, software, vendor }: AdapterSummary & { vendor: string }): boolean {
  if (software || INTEGRATED_VENDORS.includes(vendor)) return true;
  if (vendor === "intel") return !INTEL_CARDS.test(name);
  return vendor === "amd" ? AMD_INTEGRATED.test(name) && !AMD_CARD_CHIPS.test(name) : /\btegra\b/i.test(name);
}

export function limitsOf(adapter: GPUAdapter): Limits {
  return Object.fromEntries(LIMITS.map((name) => [name, adapter.limits[name]])) as Limits;
}

/** Asks for all that the adapter has of what the solver can use. */
export function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const requiredFeatures = (["timestamp-query"] as const).filter((name) => adapter.features.has(name));
  return adapter.requestDevice({ requiredFeatures, requiredLimits: limitsOf(adapter) });
}

/** Browsers keep an adapter's model to themselves, and give its vendor and architecture alone. */
export function describeAdapter(
  info: Partial<GPUAdapterInfo> = {},
): Pick<AcquiredDevice, "adapter" | "usesHostMemory"> {
  const { device: model, description, vendor = "", architecture = "", isFallbackAdapter } = info;
  const name = model || description || `${vendor} ${architecture}`.trim() || "an unnamed adapter";
  const software = isFallbackAdapter === true || isSoftwareName(`${name} ${description}`);
  return { adapter: { name, software }, usesHostMemory: usesHostMemory({ name, software, vendor }) };
}

/** A caller's own device, which stays alive. */
export function borrow(device: GPUDevice): AcquiredDevice {
  if (typeof GPUBufferUsage === "undefined") {
    throw new InputError(
      "WebGPU's constants, such as GPUBufferUsage, are missing. With the webgpu package, call Object.assign(globalThis, globals).",
    );
  }
  return { device, ...describeAdapter(device.adapterInfo), notices: [], release: () => {} };
}
