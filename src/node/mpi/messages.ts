import { Deserializer, Serializer } from "node:v8";

const ARRAY_TYPES = [Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array];

/**
 * A value's structure, and apart from it the memory of its typed arrays. Those travel from where they
 * lie to where they will stay, so a mesh is never copied and no message has to hold all of it.
 */
export interface Message {
  outline: Uint8Array;
  arrays: Uint8Array[];
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function takeApart(value: unknown): Message {
  const arrays: Uint8Array[] = [];
  const serializer = new Serializer();
  const hooks = Object.assign(serializer, {
    _writeHostObject(array: Uint8Array): void {
      const type = ARRAY_TYPES.findIndex((candidate) => array instanceof candidate);
      if (type < 0) throw new TypeError(`A ${array.constructor.name} cannot be sent to another rank.`);
      serializer.writeUint32(type);
      serializer.writeDouble(array.byteLength);
      serializer.writeUint32(Number(array.buffer instanceof SharedArrayBuffer));
      arrays.push(bytesOf(array));
    },
  }) as unknown as { _setTreatArrayBufferViewsAsHostObjects(flag: boolean): void };
  hooks._setTreatArrayBufferViewsAsHostObjects(true);
  serializer.writeHeader();
  serializer.writeValue(value);
  return { outline: serializer.releaseBuffer(), arrays };
}

/** The value of an outline, whose typed arrays are zero until `arrays` are filled. */
export function assemble<T>(outline: Uint8Array): { value: T; arrays: Uint8Array[] } {
  const arrays: Uint8Array[] = [];
  const deserializer = new Deserializer(outline);
  Object.assign(deserializer, {
    _readHostObject(): ArrayBufferView {
      const Type = ARRAY_TYPES[deserializer.readUint32()];
      const length = deserializer.readDouble();
      const buffer = deserializer.readUint32() ? new SharedArrayBuffer(length) : new ArrayBuffer(length);
      arrays.push(new Uint8Array(buffer));
      return new Type(buffer as ArrayBuffer);
    },
  });
  deserializer.readHeader();
  return { value: deserializer.readValue(), arrays };
}
