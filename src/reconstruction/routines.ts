import { WASM_BASE64 } from "./wasm.generated.ts";

/** The functions of ./wasm, which documents them and their arrays. */
interface Routines {
  averageOverSimplices(dimension: number, unknowns: number, height: number): void;
  averageByRule(count: number, dimension: number, unknowns: number, row: number, height: number): void;
  solve(members: number, unknowns: number, height: number, basisSize: number, damping: number): number;
  lebesgueConstant(
    members: number,
    unknowns: number,
    height: number,
    basisSize: number,
    faceCount: number,
  ): number;
  narrow(members: number, unknowns: number, height: number, width: number, out: number): void;
  keepLowMoments(members: number, count: number, height: number, stride: number): void;
  startWalk(slot: number, maxVisited: number, volumePower: number, unfolds: number): void;
  takeNearest(count: number, radius: number): number;
  fillCones(faceCount: number, members: number, overshoot: number): number;
  mapSimplices(entries: number, count: number, dimension: number, height: number): number;
  rotateRows(matrix: number, rows: number, columns: number): void;
  chooseExactColumns(
    matrix: number,
    dimension: number,
    monomials: number,
    rows: number,
    columns: number,
  ): void;
  quantise(
    matrix: number,
    rows: number,
    columns: number,
    scales: number,
    monomials: number,
    firstGrouped: number,
    padding: number,
  ): void;
}

/** What the walk asks of its host. */
export interface Walker {
  loadNeighbours(slot: number): void;
  unfold(entry: number, from: number, side: number): void;
}

/** Held weakly, since it holds a mesh. */
let walker: WeakRef<Walker> | undefined;
export const isWalker = (candidate: Walker): boolean => walker?.deref() === candidate;
export function setWalker(next: Walker): void {
  walker = new WeakRef(next);
}

const walk: Walker = {
  loadNeighbours: (slot) => walker?.deref()?.loadNeighbours(slot),
  unfold: (entry, from, side) => walker?.deref()?.unfold(entry, from, side),
};
const bytes = Uint8Array.from(atob(WASM_BASE64), (character) => character.charCodeAt(0));
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { walk: { ...walk } });
const { buffer } = exports.memory as WebAssembly.Memory;
export const constantOf = (name: string): number => (exports[name] as WebAssembly.Global).value;

/** One instance serves a thread, so its arrays keep nothing from one cell to the next. */
export const routines = exports as unknown as Routines;
export const floatsAt = (name: string): Float64Array => new Float64Array(buffer, constantOf(name));
export const wordsAt = (name: string): Uint32Array => new Uint32Array(buffer, constantOf(name));
export const integersAt = (name: string): Int32Array => new Int32Array(buffer, constantOf(name));
