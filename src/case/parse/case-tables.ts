import { InputError } from "../../common/errors.ts";
import { formatBytes } from "../../common/format.ts";
import { quote } from "../../common/suggest.ts";
import type { Table } from "../../common/table.ts";
import type { Curve } from "../../expression/expression.ts";
import type { CurveSource } from "../../expression/parse.ts";
import { curveOf, MAX_TABLE_BYTES, readRows } from "../../expression/read-curve.ts";
import type { MeshFiles } from "../../mesh/readers/mesh-files.ts";

const MAX_CURVES = 32;

/** Opens a file by its path as the case writes it. */
export type CaseFiles = Pick<MeshFiles, "open">;

/** The columns that a case's expressions use, as plain data. */
export type Curves = Map<string, Curve>;

const keyOf = (path: string, column?: string): string => JSON.stringify([path, column]);

/** The whole of a file, whose `kind` may be no larger than `maxBytes`. */
export function readWhole(files: CaseFiles, path: string, maxBytes: number, kind: string): Uint8Array {
  const source = files.open(path);
  if (source.size > maxBytes) {
    throw new InputError(
      `${path} has over ${formatBytes(maxBytes)}, the limit for ${kind}. Check that it is the file you mean.`,
    );
  }
  const bytes = new Uint8Array(source.size);
  let length = 0;
  for (let count = 1; count > 0 && length < bytes.length; length += count)
    count = source.read(bytes.subarray(length));
  return bytes.subarray(0, length);
}

/** Reads each table once, when an expression first names it, and keeps its columns in `curves` and its bytes in `tables`. */
export function curveReader(curves: Curves, files: CaseFiles, tables: Map<string, Uint8Array>): CurveSource {
  const failures = new Map<string, unknown>();
  let last: Table | undefined;
  return (path, column) => {
    const key = keyOf(path, column);
    if (failures.has(key)) throw failures.get(key);
    if (curves.has(key)) return curves.get(key) as Curve;
    if (curves.size + failures.size >= MAX_CURVES)
      throw new InputError(`the case uses over ${MAX_CURVES} columns of tables, which is the limit.`);
    try {
      const bytes = tables.get(path) ?? readWhole(files, path, MAX_TABLE_BYTES, "a table");
      tables.set(path, bytes);
      if (last?.source !== path) last = readRows(bytes, path);
      curves.set(key, curveOf(last, column));
    } catch (error) {
      failures.set(key, error);
      throw error;
    }
    return curves.get(key) as Curve;
  };
}

/** The columns that `curveReader` has kept. */
export function keptCurves(curves: Curves): CurveSource {
  return (path, column) => {
    const curve = curves.get(keyOf(path, column));
    if (!curve) throw new InputError(`the table ${quote(path)} was not read with the case.`);
    return curve;
  };
}
