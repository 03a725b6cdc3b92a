import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import { stateAccess } from "../../../shaders/lib/bindings.wgsl.ts";
import { TROUBLED } from "../../../shaders/lib/clock.wgsl.ts";
import { SCHLIEREN_CONTRAST } from "../../plot/colours.ts";
import { UNIFORM_RANGE } from "../../plot/ranges.ts";
import type { Problem } from "../../scheme/problem.ts";
import { float, unroll } from "../../wgsl/template.ts";
import type { DrawnField } from "./fields.ts";

export const WORKGROUP = 128;
export const PALETTE_SIZE = 256;

const SETTINGS = /* wgsl */ `
struct Settings { triangles: u32, field: u32, neighbours: u32, shows_troubled: u32 }
`;

const read = (type: string) => ({ space: "read", type }) as const;
const written = (type: string) => ({ space: "read_write", type }) as const;
const settings = { space: "uniform", type: "Settings" } as const;

/** Gives each triangle its cell's value, or with `neighbours` the size of its gradient, and finds their range. */
export function valueKernel(problem: Problem, fields: DrawnField[]): Kernel {
  return {
    label: "values to draw",
    bindings: {
      settings,
      current: "load",
      localIndices: read("array<u32>"),
      neighbours: read("array<Neighbour>"),
      values: written("array<f32>"),
      extremes: written("array<atomic<u32>, 2>"),
    },
    library: problem.equations.library,
    code: /* wgsl */ `${SETTINGS}
// The offset is to the neighbour's centroid, over the square of its length; zero where there is none.
struct Neighbour { offset: vec3f, local_index: u32 }
${stateAccess(problem, "load", "current", "1u")}

fn value_at(local_index: u32) -> f32 {
  let primitive = primitives(load_current_state(local_index * STATE_TEXELS));
  ${unroll(fields.length, (index) => `if (settings.field == ${index}u) { return ${fields[index].wgsl}; }`)}
  return 0.0;
}

// Least squares over the directions to the neighbours, damped along any that they do not span.
fn gradient_size(triangle: u32, value: f32) -> f32 {
  var m = mat3x3f(1e-3, 0.0, 0.0, 0.0, 1e-3, 0.0, 0.0, 0.0, 1e-3);
  var b = vec3f();
  for (var k = 0u; k < settings.neighbours; k++) {
    let neighbour = neighbours[triangle * settings.neighbours + k];
    let n = neighbour.offset / max(length(neighbour.offset), 1e-20);
    m += mat3x3f(n * n.x, n * n.y, n * n.z);
    b += neighbour.offset * (value_at(neighbour.local_index) - value);
  }
  let adjugate = mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  return length(adjugate * b) / (determinant(m) * ${float(problem.scales.length)});
}

@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.triangles) { return; }
  var value = value_at(localIndices[id.x]);
  if (settings.neighbours > 0u) { value = gradient_size(id.x, value); }
  values[id.x] = value;
  if (!is_finite(value)) { return; }
  // These keys sort as the numbers do. The least is kept inverted, so that both start from zero.
  let bits = bitcast<u32>(value);
  let key = select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
  if (~key > atomicLoad(&extremes[0])) { atomicMax(&extremes[0], ~key); }
  if (key > atomicLoad(&extremes[1])) { atomicMax(&extremes[1], key); }
}`,
  };
}

/** Writes each triangle's colour to its corners, since the compatibility level lets no vertex shader read storage. */
export const COLOUR_KERNEL: Kernel = {
  label: "colours to draw",
  bindings: {
    settings,
    localIndices: read("array<u32>"),
    values: read("array<f32>"),
    extremes: read("vec2u"),
    flags: read("array<u32>"),
    palette: read("array<u32>"),
    colours: written("array<u32>"),
    bar: written("vec2f"),
  },
  code: /* wgsl */ `${SETTINGS}
const TROUBLED_COLOUR = vec4f(1.0, 0.16, 0.33, 1.0);

fn number_of(key: u32) -> f32 { return bitcast<f32>(select(~key, key & 0x7fffffffu, key >= 0x80000000u)); }

// A field that is uniform to rounding gets one colour, and not its noise.
fn bar_range() -> vec2f {
  let low = number_of(~extremes[0]);
  let high = number_of(extremes[1]);
  if (settings.neighbours > 0u) { return vec2f(0.0, select(high, 1.0, high == 0.0)); }
  let size = max(abs(low), abs(high));
  let margin = select(select(0.1 * size, 1.0, size == 0.0), 0.0, high - low > ${float(UNIFORM_RANGE)} * size);
  return vec2f(low - margin, high + margin);
}

@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= settings.triangles) { return; }
  let ends = bar_range();
  if (id.x == 0u) { bar = ends; }
  var fraction = saturate((values[id.x] - ends[0]) / (ends[1] - ends[0]));
  if (settings.neighbours > 0u) { fraction = 1.0 - exp(-${float(SCHLIEREN_CONTRAST)} * fraction); }
  var colour = palette[u32(round(fraction * ${float(PALETTE_SIZE - 1)}))];
  if (settings.shows_troubled == 1u && flags[localIndices[id.x]] == ${TROUBLED}u) {
    colour = pack4x8unorm(mix(unpack4x8unorm(colour), TROUBLED_COLOUR, 0.8));
  }
  ${unroll(3, (corner) => `colours[3u * id.x + ${corner}u] = colour;`)}
}`,
};

export const RENDER_SHADER = /* wgsl */ `
struct Camera { centre: vec2f, scale: vec2f, ink: f32 }
@group(0) @binding(0) var<uniform> camera: Camera;

struct Corner { @builtin(position) position: vec4f, @location(0) @interpolate(flat, either) colour: vec4f }

fn on_screen(point: vec2f) -> vec4f { return vec4f((point - camera.centre) * camera.scale, 0.0, 1.0); }

@vertex fn fill(@location(0) point: vec2f, @location(1) colour: vec4f) -> Corner {
  return Corner(on_screen(point), colour);
}

// Mid-grey would vanish in some colours, so an edge is light on a dark cell and dark on a light one.
@vertex fn edge(@location(0) point: vec2f, @location(1) colour: vec4f) -> Corner {
  let is_dark = dot(colour.rgb, vec3f(0.3, 0.6, 0.1)) < 0.3;
  return Corner(on_screen(point), vec4f(mix(colour.rgb, vec3f(f32(is_dark)), camera.ink), 1.0));
}

@vertex fn jump(@location(0) point: vec2f, @location(1) colour: vec4f) -> Corner {
  return Corner(on_screen(point), vec4f(vec3f(f32(dot(colour.rgb, vec3f(0.3, 0.6, 0.1)) < 0.5)), 1.0));
}

@fragment fn paint(corner: Corner) -> @location(0) vec4f { return corner.colour; }`;
