import * as z from "zod";
import type { Definitions } from "../../expression/parse.ts";
import type { Faults } from "./faults.ts";
import type { Case } from "./schema.ts";
import { readTable } from "./table.ts";
import {
  ANY,
  above,
  choice,
  expression,
  flag,
  numeric,
  oneOrMore,
  perAxis,
  text,
  whole,
} from "./value-types.ts";

/** The keys that describe a generated mesh. */
export const GENERATOR_KEYS = ["generate", "box", "cutout", "ball", "h", "seed", "pattern", "map"] as const;

export function readMeshSection(input: unknown, definitions: Definitions, faults: Faults): Case["mesh"] {
  const coordinate = numeric(ANY, definitions);
  const interval = z
    .tuple([coordinate, coordinate], { error: "must be a pair: [least, greatest]." })
    .refine(([least, greatest]) => least < greatest, "the first number must be less than the second.");
  const box = perAxis(interval, "[[0, 4], [0, 1]]");
  const axis = z
    .string()
    .regex(/^\s*[xyz]\s*$/i)
    .transform((name) => name.trim().toLowerCase());
  const periodicity = z.unknown().transform((entry, context) => {
    const result = (Array.isArray(entry) ? z.tuple([text, text]) : axis).safeParse(entry);
    if (result.success) return result.data;
    context.addIssue(
      'must be an axis ("x", "y", "z") or a pair of boundary names, as in [["left", "right"]].',
    );
    return z.NEVER;
  });
  const shape = {
    file: text,
    scale: numeric(above(0), definitions),
    generate: choice("triangles", "quads", "mixed", "tets", "hexes", "prisms"),
    box,
    cutout: box,
    ball: z.unknown(),
    h: numeric(above(0), definitions),
    seed: numeric(whole(0, 2 ** 32 - 1), definitions),
    pattern: choice("irregular", "tiled"),
    map: perAxis(expression(definitions), '["x", "y*(1 + x)"]'),
    curved: flag,
    refine: numeric(whole(0, 12), definitions),
    periodic: oneOrMore(periodicity),
  };
  const { ball, ...mesh } = readTable("mesh", input, shape, faults);
  const section = ball === undefined ? mesh : { ...mesh, ball: readBall(ball, definitions, faults) };
  if (!faults.has("mesh")) checkSource(section, faults);
  return section;
}

function readBall(input: unknown, definitions: Definitions, faults: Faults): Case["mesh"]["ball"] {
  const shape = {
    center: perAxis(numeric(ANY, definitions), "[1, 1]"),
    radius: numeric(above(0), definitions),
  };
  const { center, radius } = readTable("mesh.ball", input, shape, faults);
  if (center && radius) return { center, radius };
  if (!faults.has("mesh.ball"))
    faults.add("mesh.ball", "needs both keys, as in { center = [1, 1], radius = 1 }.");
  return undefined;
}

function checkSource(mesh: Case["mesh"], faults: Faults): void {
  const given = GENERATOR_KEYS.filter((key) => mesh[key] !== undefined);
  if (mesh.file !== undefined) {
    for (const key of given)
      faults.add(`mesh.${key}`, "is for a generated mesh. Remove it, or remove mesh.file.");
  } else if (given.length > 0) {
    if (mesh.scale !== undefined)
      faults.add("mesh.scale", "is for a mesh file. Remove it, and give the box and h in the case's units.");
    if (!mesh.generate) faults.add("mesh.generate", 'is missing. Name the cells, such as "triangles".');
    if (!mesh.h) faults.add("mesh.h", "is missing. Give the edge length.");
    if (!mesh.box && !mesh.ball)
      faults.add("mesh.box", "is missing. Give a box, such as [[0, 4], [0, 1]], or a ball.");
    if (mesh.box && mesh.ball) faults.add("mesh.ball", "cannot go with mesh.box. Remove one.");
  }
}
