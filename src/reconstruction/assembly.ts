import { ASSEMBLY_BASE64 } from "./assembly.generated.ts";

/** The functions of src/assembly, which documents them and their arrays. */
interface Routines {
  averageOverSimplices(dimension: number, unknowns: number, height: number): void;
  solve(members: number, unknowns: number, height: number, basisSize: number, damping: number): number;
  gain(members: number, unknowns: number, height: number, basisSize: number, faceCount: number): number;
  narrow(members: number, unknowns: number, height: number, width: number): void;
  chooseExactColumns(dimension: number, monomials: number, rows: number, columns: number): void;
  quantise(
    firstRow: number,
    rows: number,
    columns: number,
    scales: number,
    monomials: number,
    firstGrouped: number,
    padding: number,
  ): void;
}

const bytes = Uint8Array.from(atob(ASSEMBLY_BASE64), (character) => character.charCodeAt(0));
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
const { buffer } = exports.memory as WebAssembly.Memory;
const addressOf = (name: string): number => (exports[name] as WebAssembly.Global).value;

/** One instance serves a thread, so its arrays keep nothing from one cell to the next. */
export const routines = exports as unknown as Routines;
export const floatsAt = (name: string): Float64Array => new Float64Array(buffer, addressOf(name));
export const wordsAt = (name: string): Uint32Array => new Uint32Array(buffer, addressOf(name));
