import {
  type Memory,
  streamShader,
  TEXTURE_WIDTH,
  WORKGROUP_SIZE,
} from "../../shaders/lib/bandwidth.wgsl.ts";
import { DeviceError } from "../common/errors.ts";
import { calibrate, type Statistics, statistics, timed } from "./timing.ts";

export interface Bandwidth {
  bytesPerSecond: Statistics;
  /** Which kind of memory was the faster to read. */
  memory: Memory;
  /** How much each sweep read. */
  sweepBytes: number;
}

/** Device memory in equal parts, each with the same words. */
interface Chunks {
  memory: Memory;
  resources: (GPUBuffer | GPUTexture)[];
  words: Uint32Array<ArrayBuffer>;
}

/** The default limit of a storage binding. */
const CHUNK_BYTES = 128 * 2 ** 20;
const ROW_BYTES = 16 * TEXTURE_WIDTH;
/** GPUs want a whole workgroup to read side by side; CPUs, the lanes of one SIMD register. */
const WIDTHS = [WORKGROUP_SIZE, 8];
const SAMPLES = 5;

/** The best streaming read rate over kinds of memory and access patterns. `sweepBytes` is a power of two. */
export async function measureBandwidth(
  device: GPUDevice,
  sweepBytes: number,
  sampleSeconds = 0.05,
): Promise<Bandwidth> {
  // All different, so that no memory system can compress or share them.
  const words = new Uint32Array(Math.min(sweepBytes, CHUNK_BYTES) / 4);
  for (let at = 0; at < words.length; at++) words[at] = Math.imul(at, 2654435761) ^ (at >>> 7);

  let best: Bandwidth | undefined;
  // Which is faster depends on the driver: llvmpipe reads textures several times as fast as buffers.
  for (const memory of ["texture", "buffer"] as const) {
    const resources = await allocate(device, memory, words, sweepBytes / words.byteLength);
    for (const width of WIDTHS) {
      const toBeat = best?.bytesPerSecond.median ?? 0;
      const stream = new Stream(device, { memory, resources, words }, width);
      const bytesPerSecond = await streamingRate(stream, sampleSeconds, toBeat);
      if (bytesPerSecond.median > toBeat) best = { bytesPerSecond, memory, sweepBytes };
    }
    for (const resource of resources) resource.destroy();
  }
  return best as Bandwidth;
}

async function allocate(
  device: GPUDevice,
  memory: Memory,
  words: Chunks["words"],
  count: number,
): Promise<Chunks["resources"]> {
  device.pushErrorScope("validation");
  device.pushErrorScope("out-of-memory");
  const resources = Array.from({ length: count }, () => {
    if (memory === "buffer") {
      const buffer = device.createBuffer({
        size: words.byteLength,
        usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
      });
      device.queue.writeBuffer(buffer, 0, words);
      return buffer;
    }
    const size = [TEXTURE_WIDTH, words.byteLength / ROW_BYTES];
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const texture = device.createTexture({ size, format: "rgba32uint", usage });
    device.queue.writeTexture({ texture }, words, { bytesPerRow: ROW_BYTES }, size);
    return texture;
  });
  const error = (await Promise.all([device.popErrorScope(), device.popErrorScope()])).find(Boolean);
  if (!error) return resources;
  throw new DeviceError(
    `The adapter refused the bandwidth test's ${(count * words.byteLength) / 2 ** 20} MiB ` +
      `(${error.message.split("\n")[0]}). Free some of its memory, or give --no-bandwidth.`,
  );
}

/** A pattern that starts far below `toBeat` gets one sample only. */
async function streamingRate(stream: Stream, sampleSeconds: number, toBeat: number): Promise<Statistics> {
  const time = async (sweeps: number): Promise<number> =>
    (await timed(() => stream.read(sweeps * stream.groups.length))).wall;
  // Some drivers compile at the first dispatch.
  await stream.read(1);
  const sweeps = await calibrate(sampleSeconds, time);
  const bytes = sweeps * stream.groups.length * stream.words.byteLength;
  const rates: number[] = [];
  do rates.push(bytes / (await time(sweeps)));
  while (rates.length < SAMPLES && rates[0] > toBeat / 2);
  await stream.finish();
  return statistics(rates);
}

function wrappingSum(words: Uint32Array): number {
  let sum = 0;
  for (let at = 0; at < words.length; at++) sum = (sum + words[at]) | 0;
  return sum;
}

/** Reads the chunks in turn, in one access pattern. */
class Stream {
  private readonly device: GPUDevice;
  readonly words: Uint32Array;
  private readonly sums: GPUBuffer;
  private readonly pipeline: GPUComputePipeline;
  readonly groups: GPUBindGroup[];
  private readonly rows: number;
  private chunksRead = 0;

  constructor(device: GPUDevice, { memory, resources, words }: Chunks, width: number) {
    this.device = device;
    this.words = words;
    this.rows = words.byteLength / ROW_BYTES;
    this.sums = device.createBuffer({
      size: 4 * WORKGROUP_SIZE * this.rows,
      usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC,
    });
    const module = device.createShaderModule({ code: streamShader(memory, width) });
    this.pipeline = device.createComputePipeline({ layout: "auto", compute: { module } });
    this.groups = resources.map((resource) =>
      device.createBindGroup({
        layout: this.pipeline.getBindGroupLayout(0),
        entries: [
          { binding: 0, resource: "createView" in resource ? resource.createView() : { buffer: resource } },
          { binding: 1, resource: { buffer: this.sums } },
        ],
      }),
    );
  }

  async read(chunks: number): Promise<void> {
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(this.pipeline);
    for (let chunk = 0; chunk < chunks; chunk++) {
      pass.setBindGroup(0, this.groups[this.chunksRead++ % this.groups.length]);
      pass.dispatchWorkgroups(this.rows);
    }
    pass.end();
    this.device.queue.submit([encoder.finish()]);
    await this.device.queue.onSubmittedWorkDone();
  }

  /** Work that WebGPU drops would look infinitely fast, so the sum of all that was read must come out right. */
  async finish(): Promise<void> {
    const { device, sums } = this;
    const staging = device.createBuffer({
      size: sums.size,
      usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
    });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(sums, 0, staging, 0, sums.size);
    device.queue.submit([encoder.finish()]);
    await staging.mapAsync(GPUMapMode.READ);
    const sum = wrappingSum(new Uint32Array(staging.getMappedRange()));
    staging.destroy();
    sums.destroy();
    if (sum !== Math.imul(wrappingSum(this.words), this.chunksRead)) {
      throw new DeviceError(
        "The bandwidth kernel read wrong values. Try another adapter, or update its driver.",
      );
    }
  }
}
