import {
  type Binding,
  isConstants,
  type Kernel,
  type Storage,
  shaderSource,
} from "../../../shaders/lib/bindings.wgsl.ts";
import { ErrorScope } from "./error-scope.ts";
import { type Resource, Resources } from "./resources.ts";

/** A kernel with its resources, ready to run any number of times. */
export interface Dispatch {
  label: string;
  pipeline: GPUComputePipeline;
  bindGroup: GPUBindGroup;
  workgroups: [x: number, y: number];
  /** The bytes of tables that it must move, counting each texel once. */
  bytes: number;
  /** Where the device finds the counts of workgroups, in place of those above. */
  indirect?: { buffer: GPUBuffer; offset: number };
}

interface Compiled {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

/** The fields of the kernels' `Range`. */
export interface RangeFields {
  first: number;
  count: number;
  firstBlock?: number;
  entries?: number;
  passed?: number;
  list?: number;
  firstRecord?: number;
  marks?: number;
  forgets?: number;
}

/** Windows resets a GPU that is busy for about 2 s. Even an integrated one moves this in 100 ms. */
const BYTES_PER_SUBMISSION = 2 ** 30;
/** The device works on one submission while the host writes the next. */
const DISPATCHES_PER_SUBMISSION = 64;

function layoutEntry(binding: Binding, storage: Storage): Partial<GPUBindGroupLayoutEntry> {
  if (isConstants(binding)) return layoutEntry("load", "texture");
  if (typeof binding === "object") {
    const types = { uniform: "uniform", read: "read-only-storage", read_write: "storage" } as const;
    return { buffer: { type: types[binding.space] } };
  }
  if (binding === "both") return { buffer: { type: "storage" } };
  if (storage === "buffer") return { buffer: { type: binding === "load" ? "read-only-storage" : "storage" } };
  return binding === "load"
    ? { texture: { sampleType: "uint" } }
    : { storageTexture: { format: "rgba32uint" } };
}

/** One engine's use of a device: compiles kernels, queues their dispatches, and reads results back. */
export class GpuContext {
  readonly device: GPUDevice;
  readonly storage: Storage;
  readonly errorScope: ErrorScope;
  readonly resources: Resources;
  compileSeconds = 0;
  /** By their WGSL; by what that is linked from, which is far quicker to find; and by the kernel itself. */
  private readonly pipelines = new Map<string, Compiled>();
  private readonly unlinked = new Map<string, Compiled>();
  private readonly compiled = new WeakMap<Kernel, Compiled>();
  private queued: Dispatch[] = [];
  private queuedBytes = 0;
  private recording: Dispatch[] | undefined;

  constructor(device: GPUDevice, storage: Storage, memoryAdvice: string) {
    this.device = device;
    this.storage = storage;
    this.errorScope = new ErrorScope(device, memoryAdvice);
    this.resources = new Resources(device, this.errorScope, storage);
  }

  /** The value of a kernel's `range` binding. */
  range(
    first: number,
    count: number,
    {
      firstBlock = 0,
      entries = 0,
      passed = 0,
      list = 0,
      firstRecord = 0,
      marks = 0,
      forgets = 0,
    }: Partial<RangeFields> = {},
  ): GPUBuffer {
    return this.resources.filledBuffer(
      Uint32Array.of(first, count, firstBlock, entries, passed, list, 0, firstRecord, marks, forgets),
    );
  }

  /** `resources` may hold more than the kernel binds. */
  bind(
    kernel: Kernel,
    resources: Record<string, Resource>,
    workgroups: [number, number],
    bytes = 0,
  ): Dispatch {
    const { pipeline, layout } = this.compiled.get(kernel) ?? this.find(kernel);
    const entries = Object.entries(kernel.bindings).map(([name, kind], binding) => {
      const resource = isConstants(kind) ? this.resources.constants(kind.texels) : resources[name];
      return { binding, resource: "resource" in resource ? resource.resource : { buffer: resource } };
    });
    const bindGroup = this.errorScope.run(() => this.device.createBindGroup({ layout, entries }));
    return { label: kernel.label, pipeline, bindGroup, workgroups, bytes };
  }

  enqueue(dispatches: readonly Dispatch[]): void {
    if (this.recording) return void this.recording.push(...dispatches);
    for (const dispatch of dispatches) {
      this.queued.push(dispatch);
      this.queuedBytes += dispatch.bytes;
      if (this.queuedBytes > BYTES_PER_SUBMISSION || this.queued.length >= DISPATCHES_PER_SUBMISSION)
        this.submit();
    }
  }

  /** The dispatches that `work` would queue. */
  record(work: () => void): Dispatch[] {
    const recording: Dispatch[] = [];
    this.recording = recording;
    work();
    this.recording = undefined;
    return recording;
  }

  /** The label and the WGSL of each kernel compiled so far. */
  sources(): { label: string; code: string }[] {
    return Array.from(this.pipelines, ([code, { pipeline }]) => ({ label: pipeline.label, code }));
  }

  /** Submits what is queued, then the commands of `after`. A write from the host overtakes what is only queued. */
  submit(after?: (encoder: GPUCommandEncoder) => void): void {
    if (this.queued.length === 0 && !after) return;
    this.errorScope.run(() => {
      const encoder = this.device.createCommandEncoder();
      if (this.queued.length > 0) encodePass(encoder, this.queued);
      after?.(encoder);
      this.device.queue.submit([encoder.finish()]);
    });
    this.queued = [];
    this.queuedBytes = 0;
  }

  finish(): Promise<void> {
    this.submit();
    return this.errorScope.wait(this.device.queue.onSubmittedWorkDone());
  }

  /** Runs what is queued, copies `source` to `readback`, and lends the bytes to `use`. */
  async read<T>(source: Resource, readback: GPUBuffer, use: (bytes: ArrayBuffer) => T): Promise<T> {
    this.submit((encoder) => {
      if ("resource" in source) source.copyTo(encoder, readback);
      else encoder.copyBufferToBuffer(source, 0, readback, 0, source.size);
    });
    await this.errorScope.wait(this.errorScope.run(() => readback.mapAsync(GPUMapMode.READ)));
    try {
      return use(readback.getMappedRange());
    } finally {
      readback.unmap();
    }
  }

  private find(kernel: Kernel): Compiled {
    const key = `${Object.entries(kernel.bindings).map(([name, kind]) => (typeof kind === "string" ? `${name}:${kind}` : name))} ${kernel.library?.key} ${kernel.code}`;
    const compiled = this.unlinked.get(key) ?? this.compile(kernel);
    this.unlinked.set(key, compiled);
    this.compiled.set(kernel, compiled);
    return compiled;
  }

  private compile(kernel: Kernel): Compiled {
    const { device, storage } = this;
    const began = performance.now();
    const code = shaderSource(kernel, storage);
    const compiled =
      this.pipelines.get(code) ??
      this.errorScope.run(() => {
        const entries = Object.values(kernel.bindings).map((binding, index) => ({
          binding: index,
          visibility: GPUShaderStage.COMPUTE,
          ...layoutEntry(binding, storage),
        }));
        const layout = device.createBindGroupLayout({ entries });
        const pipeline = device.createComputePipeline({
          label: kernel.label,
          layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
          compute: { module: device.createShaderModule({ label: kernel.label, code }) },
        });
        return { pipeline, layout };
      });
    this.pipelines.set(code, compiled);
    this.compileSeconds += (performance.now() - began) / 1000;
    return compiled;
  }
}

export function encodePass(
  encoder: GPUCommandEncoder,
  dispatches: readonly Dispatch[],
  descriptor: GPUComputePassDescriptor = {},
): void {
  const pass = encoder.beginComputePass(descriptor);
  for (const { pipeline, bindGroup, workgroups, indirect } of dispatches) {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    if (indirect) pass.dispatchWorkgroupsIndirect(indirect.buffer, indirect.offset);
    else pass.dispatchWorkgroups(...workgroups);
  }
  pass.end();
}
