import { list } from "../../../common/wgsl.ts";
import type { Boundary } from "../../boundary.ts";
import type { Quantity } from "../../quantity.ts";
import type { Gas } from "../gas.ts";
import { DENSITY, PRESSURE } from "../quantities.ts";

/** Left out, it is zero, which stands for the inward normal. */
const DIRECTION = [0, 1, 2].map(
  (axis): Quantity<"direction"> => ({
    key: "direction",
    name: "direction",
    unit: () => 1,
    axis,
    default: 0,
    isDirection: true,
  }),
);

/** Keeps the speed finite where a direction that changes with time has come to graze the face. */
const LEAST_COSINE = 1e-3;

/**
 * Gas at rest expands without loss to the face, where its speed is V = Vₘₐₓ sin θ and its speed of sound c₀ cos θ.
 * The wave that leaves the mesh brings R = uₙ + 2c/(γ − 1), in which c is that of the inner gas at the face's
 * pressure, since the two gases may differ in entropy. So K cos θ − A sin θ = R, where K is that term at the
 * reservoir's pressure and A the part of Vₘₐₓ along the normal. With R > K, gas flows back at that pressure.
 */
export const reservoir = {
  keys: [DENSITY, PRESSURE, ...DIRECTION],
  synonyms: ["total-pressure", "total-pressure-inlet", "pressure-inlet", "stagnation", "tank"],
  isInflow: true,
  outerState(gas, { inner, normal, values }, outer) {
    const { gamma, dimension } = gas;
    const [restDensity, restPressure] = values;
    const along = gas.normalVelocity(inner, normal);
    const c = gas.soundSpeed(inner);
    outer.set(inner);
    if (along >= c) return;
    const factor = 2 / (gamma - 1);
    const heating = (restPressure / gas.pressure(inner)) ** (1 / (factor * gamma));
    const k = factor * c * heating;
    const r = along + factor * c;
    if (r >= k) {
      outer[0] = inner[0] * heating ** factor;
      for (let axis = 0; axis < dimension; axis++)
        outer[axis + 1] = outer[0] * (inner[axis + 1] / inner[0] + (r - k - along) * normal[axis]);
      gas.setPressure(outer, restPressure);
      return;
    }
    const given = values.subarray(2, 2 + dimension);
    const length = Math.hypot(...given);
    const direction = given.map((part, axis) => (length > 0 ? part / length : -normal[axis]));
    const cosine = direction.reduce((sum, part, axis) => sum - part * normal[axis], 0);
    const mostSpeed = Math.sqrt((factor * gamma * restPressure) / restDensity);
    const a = mostSpeed * Math.max(cosine, LEAST_COSINE);
    const free = (k * Math.sqrt(Math.max(a * a + (k - r) * (k + r), 0)) - a * r) / (k * k + a * a);
    // The inlet chokes at the speed of sound.
    const sine = Math.min(free, Math.sqrt(1 / (1 + factor)));
    const cooling = 1 - sine * sine;
    const expansion = cooling ** (factor / 2);
    outer[0] = restDensity * expansion;
    for (let axis = 0; axis < dimension; axis++)
      outer[axis + 1] = outer[0] * mostSpeed * sine * direction[axis];
    gas.setPressure(outer, restPressure * expansion * cooling);
  },
  wgsl: (dimension) => /* wgsl */ `
  let rest_density = values[0];
  let rest_pressure = values[1];
  if (!(rest_density > 0.0 && rest_pressure > 0.0)) { return State(); }
  let along = dot(velocity(inner), n);
  let c = sound_speed(inner);
  if (along >= c) { return inner; }
  let factor = 2.0 / (GAMMA - 1.0);
  let heating = pow(rest_pressure / pressure(inner), 1.0 / (factor * GAMMA));
  let k = factor * c * heating;
  let r = along + factor * c;
  let lack = factor * c * (heating - 1.0) - along;
  if (lack <= 0.0) {
    return from_primitive(density(inner) * pow(heating, factor), velocity(inner) - (lack + along) * n, rest_pressure);
  }
  let given = Vector(${list(dimension, (axis) => `values[${axis + 2}]`)});
  let direction = normalize(select(-n, given, dot(given, given) > 0.0));
  let most_speed = sqrt(factor * GAMMA * rest_pressure / rest_density);
  let a = most_speed * max(-dot(direction, n), ${LEAST_COSINE});
  let free = (k * sqrt(max(a * a + lack * (k + r), 0.0)) - a * r) / (k * k + a * a);
  let sine = min(free, sqrt(1.0 / (1.0 + factor)));
  let cooling = 1.0 - sine * sine;
  let expansion = pow(cooling, 0.5 * factor);
  return from_primitive(rest_density * expansion, most_speed * sine * direction, rest_pressure * expansion * cooling);`,
} satisfies Boundary<Gas>;
