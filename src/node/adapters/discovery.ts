import { NoAdapterError } from "../../common/errors.ts";
import { ADAPTER_REQUEST, isSoftwareName } from "../../simulation/devices/devices.ts";
import { type Candidate, matching } from "./choice.ts";
import { capturingStderr, withEnvironment } from "./native.ts";

export interface FoundAdapter extends Candidate {
  /** Dawn picks the first adapter whose name holds a text, so an earlier one can hide this one. */
  hidden: boolean;
  /** An adapter gives one device only, so each call asks for a new one. */
  request(): Promise<GPUAdapter | null>;
}

/** One way to ask Dawn for adapters. */
interface Source {
  api: string;
  /** What its drivers need in the environment; null if they are not installed. */
  environment?(): Promise<Record<string, string> | null>;
}

const BUNDLED_SWIFTSHADER: Source = {
  api: "vulkan",
  async environment() {
    const { prepareSwiftShader } = await import("./swiftshader.ts");
    const manifest = prepareSwiftShader();
    return manifest ? { VK_DRIVER_FILES: manifest, VK_ICD_FILENAMES: manifest } : null;
  },
};

const SOURCES: Partial<Record<NodeJS.Platform, Source[]>> = {
  darwin: [{ api: "metal" }],
  win32: [{ api: "d3d12" }, { api: "d3d11" }],
  linux: [
    { api: "vulkan" },
    { api: "opengles", environment: async () => ({ EGL_PLATFORM: "surfaceless" }) },
    BUNDLED_SWIFTSHADER,
  ],
};

/** What Dawn's binary asks of the system. */
const REQUIREMENT: Partial<Record<NodeJS.Platform, string>> = {
  linux:
    "It needs glibc 2.34 and GLIBCXX 3.4.30, as in Debian 12 or Ubuntu 22.04 but not Rocky 8 or 9; a container of those will do. ",
  darwin: "It needs a recent macOS. ",
};

/** No kernel reads out of bounds, or reads workgroup memory before writing it. */
const TOGGLES = [
  "enable-dawn-features=disable_robustness,disable_workgroup_init",
  "disable-dawn-features=timestamp_quantization",
];

/** Dawn's objects point into their instance without holding it, so instances stay for good: one for each use. */
const instances = new Map<string, GPU>();
const found = new Map<Source, Promise<FoundAdapter[]>>();

/** Why Dawn has passed drivers over. */
export const reasons = new Set<string>();

function noteReasons(printed: string): void {
  for (const [, reason] of printed.matchAll(/^(?:Warning|Error): (?!maxDynamic)(.*)/gm)) reasons.add(reason);
}

async function loadDawn(): Promise<typeof import("webgpu")> {
  try {
    const dawn = await import("webgpu");
    for (const [name, value] of Object.entries(dawn.globals)) {
      if (name.startsWith("GPU") && !(name in globalThis)) Object.assign(globalThis, { [name]: value });
    }
    return dawn;
  } catch (cause) {
    const reason = (cause as Error).message.split("\n")[0];
    throw new NoAdapterError(
      `WebGPU does not load on this machine (${reason}). ${REQUIREMENT[process.platform] ?? ""}Use --backend cpu.`,
      {
        cause,
      },
    );
  }
}

export async function requestAdapter(source: Source, name: string): Promise<GPUAdapter | null> {
  const { create } = await loadDawn();
  const environment = source.environment ? await source.environment() : {};
  if (!environment) return null;
  const flags = [`backend=${source.api}`, `adapter=${name}`, ...TOGGLES];
  const key = JSON.stringify([flags, environment]);
  // Dawn probes the drivers within the call, before it returns the promise.
  const ask = (): Promise<GPUAdapter | null> => {
    const instance = instances.get(key) ?? create(flags);
    instances.set(key, instance);
    return instance.requestAdapter(ADAPTER_REQUEST);
  };
  return withEnvironment(environment, () => capturingStderr(ask, noteReasons));
}

/** WebGPU cannot list adapters, but Dawn names them all when asked for one that does not exist. */
async function adapterNames(source: Source): Promise<string[]> {
  try {
    await requestAdapter(source, "<none>");
    return [];
  } catch (error) {
    if (error instanceof NoAdapterError) throw error;
    return [...String(error).matchAll(/name: '(.*)'/g)].map((match) => match[1]);
  }
}

async function probe(source: Source): Promise<FoundAdapter[]> {
  const names = await adapterNames(source);
  const adapters: FoundAdapter[] = [];
  for (const [index, name] of names.entries()) {
    const request = (): Promise<GPUAdapter | null> => requestAdapter(source, name).catch(() => null);
    const info = (await request())?.info;
    if (!info) continue;
    adapters.push({
      name,
      software: info.isFallbackAdapter || isSoftwareName(name),
      api: source.api,
      vendor: info.vendor,
      architecture: info.architecture,
      hidden: names.slice(0, index).some((earlier) => earlier.includes(name)),
      request,
    });
  }
  return adapters;
}

/**
 * This machine's adapters. Given `wanted`, part of a name or "" for any, it stops once no later source
 * can offer a better match, since each probe loads a driver.
 */
export async function findAdapters(wanted?: string): Promise<FoundAdapter[]> {
  const adapters: FoundAdapter[] = [];
  for (const source of SOURCES[process.platform] ?? []) {
    const matches = wanted === undefined ? [] : matching(adapters, wanted);
    if (matches.some(({ software }) => !software || source === BUNDLED_SWIFTSHADER)) break;
    const probed = found.get(source) ?? probe(source);
    found.set(source, probed);
    adapters.push(...(await probed));
  }
  return adapters;
}
