import { type Storage, TEXTURE_WIDTH } from "../../../shaders/lib/bindings.wgsl.ts";
import { TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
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

/** What may be used again is made this much larger than asked, and serves again down to the second share of its size. */
const HEADROOM = 1.25;
const LEAST_USE = 0.5;
/** Up to this size a buffer may be a uniform. */
const SMALL_BYTES = 256;

interface Allocation {
  resource: Resource;
  object: GPUBuffer | GPUTexture;
  /** Its usage, or what kind of table it is. */
  use: number | Storage;
  bytes: number;
}

/** Allocates, counts and frees what an engine holds on the device. */
export class Resources {
  bytes = 0;
  private readonly device: GPUDevice;
  private readonly errorScope: ErrorScope;
  readonly storage: Storage;
  private allocated: Allocation[] = [];
  /** Once `recycle` has been called: those that are never recycled, and those that wait to be used again. */
  private lasting: Allocation[] | undefined;
  private spare: Allocation[] = [];
  private uploaded = new WeakMap<Uint32Array, Table>();

  constructor(device: GPUDevice, errorScope: ErrorScope, storage: Storage) {
    this.device = device;
    this.errorScope = errorScope;
    this.storage = storage;
  }

  /** A buffer that kernels may bind and copies may read and write. */
  buffer(bytes: number, otherUsage = 0): GPUBuffer {
    const { STORAGE, UNIFORM, COPY_SRC, COPY_DST } = GPUBufferUsage;
    return this.allocate(
      bytes,
      STORAGE | COPY_SRC | COPY_DST | otherUsage | (bytes <= SMALL_BYTES ? UNIFORM : 0),
    );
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

  filledTable(words: Uint32Array): Table {
    const table = this.table(words.length / 4);
    table.write(0, words);
    return table;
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

  /**
   * Lets all but `kept` be handed out again, with what they hold, once the work that uses them is submitted. What nobody
   * took since the last call is freed. The first call only sets aside what is there, to last.
   */
  recycle(kept?: Resource): void {
    this.free(this.spare);
    this.spare = this.lasting ? this.allocated.filter(({ resource }) => resource !== kept) : [];
    this.lasting ??= this.allocated;
    this.allocated = this.allocated.filter(({ resource }) => resource === kept);
    this.uploaded = new WeakMap();
  }

  destroy(): void {
    for (const list of [this.allocated, this.spare, this.lasting ?? []]) this.free(list.splice(0));
  }

  private free(list: Allocation[]): void {
    for (const { object, bytes } of list) {
      object.destroy();
      this.bytes -= bytes;
    }
  }

  /** The least spare one that fits, or else a new one. */
  private obtain(
    use: Allocation["use"],
    wanted: number,
    make: (bytes: number) => Omit<Allocation, "use">,
  ): Resource {
    let best: Allocation | undefined;
    const most = wanted <= SMALL_BYTES ? wanted : wanted / LEAST_USE;
    for (const each of this.spare)
      if (
        each.use === use &&
        each.bytes >= wanted &&
        each.bytes <= most &&
        !(best && best.bytes <= each.bytes)
      )
        best = each;
    if (best) this.spare.splice(this.spare.indexOf(best), 1);
    else {
      const roomy = Math.min(HEADROOM * wanted, maxTableBytes(this.device, this.storage));
      const bytes =
        this.lasting && wanted > SMALL_BYTES
          ? Math.max(wanted, TEXEL_BYTES * Math.floor(roomy / TEXEL_BYTES))
          : wanted;
      best = { ...this.errorScope.run(() => make(bytes)), use };
      this.bytes += best.bytes;
    }
    this.allocated.push(best);
    return best.resource;
  }

  private allocate(wanted: number, usage: number): GPUBuffer {
    return this.obtain(usage, TEXEL_BYTES * Math.ceil(Math.max(1, wanted) / TEXEL_BYTES), (bytes) => {
      const object = this.device.createBuffer({ size: bytes, usage });
      return { resource: object, object, bytes };
    }) as GPUBuffer;
  }

  private bufferTable(texels: number): Table {
    const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
    return this.obtain("buffer", texels * TEXEL_BYTES, (bytes) => {
      const buffer = this.device.createBuffer({ size: bytes, usage: STORAGE | COPY_SRC | COPY_DST });
      const resource: Table = {
        texels: bytes / TEXEL_BYTES,
        resource: { buffer },
        write: (firstTexel, words) => this.write(buffer, firstTexel * TEXEL_BYTES, words),
        copyTo: (encoder, target) => encoder.copyBufferToBuffer(buffer, 0, target, 0, bytes),
      };
      return { resource, object: buffer, bytes };
    }) as Table;
  }

  private textureTable(texels: number): Table {
    const rounded =
      texels > TEXTURE_WIDTH ? TEXTURE_WIDTH * Math.ceil(texels / TEXTURE_WIDTH) : wholeBlocks(texels);
    return this.obtain("texture", rounded * TEXEL_BYTES, (bytes) =>
      this.newTexture(bytes / TEXEL_BYTES),
    ) as Table;
  }

  private newTexture(wanted: number): Omit<Allocation, "use"> {
    const width = Math.min(TEXTURE_WIDTH, wholeBlocks(wanted));
    const size = [width, Math.ceil(wanted / width)];
    const { TEXTURE_BINDING, STORAGE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const usage = TEXTURE_BINDING | STORAGE_BINDING | COPY_SRC | COPY_DST;
    const texture = this.device.createTexture({ size, format: "rgba32uint", usage });
    const bytesPerRow = width * TEXEL_BYTES;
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
    const resource: Table = {
      texels: size[0] * size[1],
      resource: texture.createView(),
      write: (firstTexel, words) => this.errorScope.run(() => write(firstTexel, words)),
      copyTo: (encoder, buffer) => encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size),
    };
    return { resource, object: texture, bytes: size[1] * bytesPerRow };
  }
}
