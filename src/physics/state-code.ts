import { list } from "../common/wgsl.ts";

/** The shape of the WGSL matrix that holds a state too long for a vector. It adds and scales natively too. */
function matrixShape(width: number): { columns: number; rows: number } {
  const rows = width <= 8 ? 2 : 4;
  return { columns: Math.ceil(width / rows), rows };
}

/** The f32 expression for each variable of a `State`. */
export function components(width: number, state: string): string[] {
  if (width === 1) return [state];
  const { rows } = matrixShape(width);
  return Array.from({ length: width }, (_, i) =>
    width <= 4 ? `${state}[${i}]` : `${state}[${Math.floor(i / rows)}][${i % rows}]`,
  );
}

/** Defines `State`, for up to 16 variables, and `state_of`, which makes one from them. */
export function stateAlias(width: number): string {
  const { columns, rows } = matrixShape(width);
  const type = width === 1 ? "f32" : width <= 4 ? `vec${width}f` : `mat${columns}x${rows}f`;
  const values = list(width <= 4 ? width : columns * rows, (i) => (i < width ? `v${i}` : "0.0"));
  return /* wgsl */ `
alias State = ${type};
fn state_of(${list(width, (i) => `v${i}: f32`)}) -> State { return State(${values}); }`;
}

/** What a `State` takes in an array. */
export function stateBytes(width: number): number {
  const { columns, rows } = matrixShape(width);
  return 4 * (width <= 4 ? 2 ** Math.ceil(Math.log2(width)) : columns * rows);
}
