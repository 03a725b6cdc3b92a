import { VOLUME_FIELD } from "../case/initial/earlier-state.ts";
import type { CellFields } from "../output/vtu.ts";
import type { Solution } from "./solution.ts";
import { scalarNames } from "./state-expressions.ts";

/** Takes columns of values on one mesh to their averages over the cells of another. */
export type Averager = (columns: Float64Array[]) => Float64Array[];

/**
 * A snapshot's fields on other cells. Its velocity and pressure are those of the averages of ρ, ρu and E, so these are what
 * must be averaged: the mean of the velocities would be off by O(h²), and hide any higher order.
 */
export function averagedFields(snapshot: Solution, average: Averager): CellFields {
  const { [VOLUME_FIELD]: _, temperature: _temperature, ...fields } = snapshot.fields;
  const count = snapshot.mesh.cellShapes.length;
  const gamma = snapshot.constants?.gamma;
  const isGas = gamma && fields.density && fields.pressure && fields.velocity?.length === 3 * count;
  if (!isGas) return averagedAsTheyAre(fields, count, average);
  const perMass = ["velocity", ...scalarNames(snapshot)];
  const scale = (state: CellFields, by: (value: number, density: number) => number): void => {
    for (const name of perMass) {
      const stride = name === "velocity" ? 3 : 1;
      state[name] = state[name].map((value, at) => by(value, state.density[Math.floor(at / stride)]));
    }
  };
  // (γ − 1) E = p + (γ − 1) ρ|u|²/2 stands in the pressure's place.
  const addKinetic = (state: CellFields, sign: number): void => {
    const { density, velocity: u } = state;
    state.pressure = state.pressure.map(
      (p, c) =>
        p + sign * (gamma - 1) * 0.5 * density[c] * (u[3 * c] ** 2 + u[3 * c + 1] ** 2 + u[3 * c + 2] ** 2),
    );
  };
  addKinetic(fields, 1);
  scale(fields, (value, density) => value * density);
  const averaged = averagedAsTheyAre(fields, count, average);
  scale(averaged, (value, density) => value / density);
  addKinetic(averaged, -1);
  return averaged;
}

function averagedAsTheyAre(fields: CellFields, count: number, average: Averager): CellFields {
  const strides = Object.values(fields).map((values) => values.length / count);
  const averaged = average(
    Object.values(fields).flatMap((values, index) =>
      Array.from({ length: strides[index] }, (_, part) =>
        new Float64Array(count).map((_, cell) => values[strides[index] * cell + part]),
      ),
    ),
  );
  return Object.fromEntries(
    Object.keys(fields).map((name, index) => {
      const stride = strides[index];
      const parts = averaged.splice(0, stride);
      return [
        name,
        new Float64Array(stride * (parts[0]?.length ?? 0)).map(
          (_, at) => parts[at % stride][Math.floor(at / stride)],
        ),
      ];
    }),
  );
}
