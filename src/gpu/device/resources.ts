import { BLOCK, type Storage, TEXTURE_WIDTH } from "../../../shaders/lib/bindings.wgsl.ts";
import { TEXEL_BYTES } from "../tables/interleave.ts";
import type { ErrorScope } from "./error-scope.ts";

/** An array of texels on the device. */
export interface Table {
  readonly texels: number;
  readonly resource: GPUBindingResource;
  write(firstTexel: number, words: Uint32Array): void;
  /** Copies the table to the start of `target`, which must hold `texels`. */
  copyTo(encoder: GPUCommandEncoder, target: GPUBuffer): void;
}

export type Resource = Table | GPUBuffer;

/** The bytes that one table can hold on this device. */
export function maxTableBytes({ limits }: GPUDevice, storage: Storage): number {
  const bufferBytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
  if (storage === "buffer") return bufferBytes;
  return Math.min(bufferBytes, TEXTURE_WIDTH * limits.maxTextureDimension2D * TEXEL_BYTES);
}

/** Allocates, counts and frees what an engine holds on the device. */
export class Resources {
  bytes = 0;
  private readonly device: GPUDevice;
  private readonly errorScope: ErrorScope;
  readonly storage: Storage;
  private readonly allocated: (GPUBuffer | GPUTexture)[] = [];
  private readonly uploaded = new WeakMap<Uint32Array, Table>();

  constructor(device: GPUDevice, errorScope: ErrorScope, storage: Storage) {
    this.device = device;
    this.errorScope = errorScope;
    this.storage = storage;
  }

  /** A buffer that kernels may bind and copies may read and write. */
  buffer(bytes: number, otherUsage = 0): GPUBuffer {
    const { STORAGE, UNIFORM, COPY_SRC, COPY_DST } = GPUBufferUsage;
    return this.allocate(bytes, STORAGE | COPY_SRC | COPY_DST | otherUsage | (bytes <= 256 ? UNIFORM : 0));
  }

  filledBuffer(words: Uint32Array): GPUBuffer {
    const buffer = this.buffer(words.byteLength);
    this.write(buffer, 0, words);
    return buffer;
  }

  /** A buffer that the host can map. */
  readback(bytes: number): GPUBuffer {
    return this.allocate(bytes, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
  }

  write(buffer: GPUBuffer, offset: number, words: Uint32Array): void {
    if (words.length === 0) return;
    this.errorScope.run(() =>
      this.device.queue.writeBuffer(buffer, offset, words as Uint32Array<ArrayBuffer>),
    );
  }

  table(texels: number): Table {
    return this.storage === "buffer"
      ? this.bufferTable(Math.max(1, texels))
      : this.textureTable(Math.max(1, texels));
  }

  /** A texture that holds these texels, made once. */
  constants(words: Uint32Array): Table {
    if (!this.uploaded.has(words)) {
      const table = this.textureTable(words.length / 4);
      table.write(0, words);
      this.uploaded.set(words, table);
    }
    return this.uploaded.get(words) as Table;
  }

  destroy(): void {
    for (const resource of this.allocated.splice(0)) resource.destroy();
  }

  private allocate(bytes: number, usage: number): GPUBuffer {
    const size = TEXEL_BYTES * Math.ceil(Math.max(1, bytes) / TEXEL_BYTES);
    const buffer = this.errorScope.run(() => this.device.createBuffer({ size, usage }));
    this.allocated.push(buffer);
    this.bytes += size;
    return buffer;
  }

  private bufferTable(texels: number): Table {
    const buffer = this.buffer(texels * TEXEL_BYTES);
    return {
      texels,
      resource: { buffer },
      write: (firstTexel, words) => this.write(buffer, firstTexel * TEXEL_BYTES, words),
      copyTo: (encoder, target) => encoder.copyBufferToBuffer(buffer, 0, target, 0, texels * TEXEL_BYTES),
    };
  }

  private textureTable(wanted: number): Table {
    const width = Math.min(TEXTURE_WIDTH, BLOCK * Math.ceil(wanted / BLOCK));
    const size = [width, Math.ceil(wanted / width)];
    const { TEXTURE_BINDING, STORAGE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const usage = TEXTURE_BINDING | STORAGE_BINDING | COPY_SRC | COPY_DST;
    const texture = this.errorScope.run(() =>
      this.device.createTexture({ size, format: "rgba32uint", usage }),
    );
    const bytesPerRow = width * TEXEL_BYTES;
    this.allocated.push(texture);
    this.bytes += size[1] * bytesPerRow;
    const write = (firstTexel: number, words: Uint32Array): void => {
      for (let done = 0, left = words.length / 4; left > 0; left = words.length / 4 - done) {
        const origin = [(firstTexel + done) % width, Math.floor((firstTexel + done) / width)];
        const isWholeRows = origin[0] === 0 && left >= width;
        const extent = isWholeRows
          ? [width, Math.floor(left / width)]
          : [Math.min(left, width - origin[0]), 1];
        const part = words.subarray(4 * done, 4 * (done + extent[0] * extent[1])) as Uint32Array<ArrayBuffer>;
        this.device.queue.writeTexture({ texture, origin }, part, { bytesPerRow }, extent);
        done += extent[0] * extent[1];
      }
    };
    return {
      texels: size[0] * size[1],
      resource: this.errorScope.run(() => texture.createView()),
      write: (firstTexel, words) => this.errorScope.run(() => write(firstTexel, words)),
      copyTo: (encoder, buffer) => encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size),
    };
  }
}
