import { Dataset, File, Group, ready } from "h5wasm";
import { InputError, TenoError } from "../../../common/errors.ts";
import { MAX_PACKING, maxUnpacked } from "../../limits.ts";
import type { ByteSource } from "../byte-source.ts";
import { type CgnsNode, cleanText, damaged, type Numbers, toDoubles } from "./node.ts";

/** The name under which the library's own file system holds the file. */
const MOUNT = "/mesh.cgns";
/** Long arrays pass through the library's memory in pieces, since that memory is small and never shrinks. */
const PIECE_VALUES = 1 << 20;
/** What a node counts as, in the budget of bytes: about its size in a file. */
const NODE_BYTES = 4096;
const [INTEGER, FLOAT] = [0, 1];

/** Each error that the library throws costs it some of its stack for good, and about 2,000 use that up. */
const MAX_FAILED_FILES = 1000;
let failedFiles = 0;

/** The parts of an Emscripten file that make it read from elsewhere. */
interface VirtualFile {
  usedBytes: number;
  stream_ops: object;
}

/** Hands `read` the root of a CGNS file in HDF5. Nodes and their data are read only when asked for. */
export async function withHdf5<Result>(
  source: Required<ByteSource>,
  file: string,
  read: (root: CgnsNode) => Result,
): Promise<Result> {
  const library = await ready;
  if (failedFiles >= MAX_FAILED_FILES) {
    throw new TenoError(
      `Cannot read ${file}: the HDF5 library has failed on ${failedFiles} damaged files in this process. Start a new one.`,
    );
  }
  library.activate_throwing_error_handler();
  library.FS.writeFile(MOUNT, "");
  const virtual = library.FS.lookupPath(MOUNT, {}).node as unknown as VirtualFile;
  virtual.usedBytes = source.size;
  virtual.stream_ops = {
    ...virtual.stream_ops,
    read: (_: unknown, heap: Int8Array, offset: number, length: number, position: number) =>
      source.readAt(new Uint8Array(heap.buffer, heap.byteOffset + offset, length), position),
  };
  const tree = new Hdf5Tree(file, maxUnpacked(source.size));
  let opened: File | undefined;
  try {
    opened = tree.guarded(() => new File(MOUNT, "r"));
    return read(tree.nodeOf(opened, ""));
  } finally {
    if (tree.hasFailed) failedFiles++;
    library.FS.unlink(MOUNT);
    tree.guarded(() => opened?.close());
  }
}

class Hdf5Tree {
  hasFailed = false;
  private readonly file: string;
  /** Arrays may be compressed, and groups linked many times over. */
  private bytesAllowed: number;

  constructor(file: string, bytesAllowed: number) {
    this.file = file;
    this.bytesAllowed = bytesAllowed;
  }

  /** A node is a group, with its label and type as attributes and its array as the dataset " data". */
  nodeOf(group: Group, name: string): CgnsNode {
    this.allow(NODE_BYTES);
    const attributes = this.guarded(() => group.attrs);
    const text = (key: string): string => {
      const value = this.guarded(() => attributes[key]?.value);
      return typeof value === "string" ? cleanText(new TextEncoder().encode(value)) : "";
    };
    return {
      name: cleanText(new TextEncoder().encode(name)),
      label: text("label"),
      isLink: text("type") === "LK",
      children: () =>
        this.guarded(() => group.keys()).flatMap((key) => {
          const child = key.startsWith(" ") ? undefined : this.guarded(() => group.get(key));
          return child instanceof Group ? [this.nodeOf(child, key)] : [];
        }),
      data: () => this.guarded(() => this.dataOf(group, name)),
    };
  }

  private dataOf(group: Group, name: string): Numbers {
    const dataset = group.keys().includes(" data") ? group.get(" data") : undefined;
    if (!(dataset instanceof Dataset)) return new Uint8Array();
    const { type, size, shape } = dataset.metadata;
    if ((type !== INTEGER && type !== FLOAT) || ![1, 4, 8].includes(size))
      throw damaged(this.file, `"${name}" holds no array of a known type`);
    const count = shape?.reduce((product, length) => product * length, 1) ?? 0;
    this.allow(count * size);
    if (count === 0) return new Uint8Array();
    if (shape?.length !== 1 || count <= PIECE_VALUES) return toNumbers(dataset.value);
    const values = type === INTEGER && size <= 4 ? new Int32Array(count) : new Float64Array(count);
    for (let start = 0; start < count; start += PIECE_VALUES)
      values.set(toNumbers(dataset.slice([[start, Math.min(count, start + PIECE_VALUES)]])), start);
    return values;
  }

  private allow(bytes: number): void {
    this.bytesAllowed -= bytes;
    if (bytes >= 0 && this.bytesAllowed >= 0) return;
    throw new InputError(
      `${this.file}: it unpacks to over ${MAX_PACKING} times its size, which is the limit. ` +
        "Unless it is damaged, write it again without compression: h5repack -f NONE.",
    );
  }

  /** Whatever the library throws is the file's fault. */
  guarded<Value>(call: () => Value): Value {
    try {
      return call();
    } catch (error) {
      if (error instanceof TenoError) throw error;
      this.hasFailed = true;
      const said = error instanceof Error ? error.message : "";
      if (/truncated file/.test(said))
        throw new InputError(`${this.file}: this HDF5 file is truncated. Copy or export it again.`, {
          cause: error,
        });
      if (/required filter/.test(said)) {
        throw new InputError(
          `${this.file}: its arrays are compressed in a way that is not supported. Undo that with h5repack -f NONE.`,
          { cause: error },
        );
      }
      throw damaged(this.file, "the HDF5 library cannot read it");
    }
  }
}

function toNumbers(value: unknown): Numbers {
  if (value instanceof BigInt64Array || value instanceof BigUint64Array) return toDoubles(value);
  return ArrayBuffer.isView(value) ? (value as Numbers) : Float64Array.of(Number(value));
}
