import { parse } from "smol-toml";
import * as z from "zod";
import { InputError } from "../common/errors.ts";
import type { AdapterSummary } from "../engine/backend.ts";

const TUNING = z.strictObject({
  /** What holds the tables. */
  storage: z.enum(["buffer", "texture"]),
  /** How blocks at rest are passed over: their workgroups return at once, or indirect dispatches leave them out. */
  sleep: z.enum(["off", "flags", "lists"]),
  keepsFaces: z.boolean(),
  /** The only choice that changes a bit of the answer, since congruent cells are so only to rounding. */
  sharesRecords: z.boolean(),
  /** Work is done again, and values are set aside, to hold less at once. A CPU spills either way. */
  sparesRegisters: z.boolean(),
  /** The most that a table of a chunk may hold, if the device allows it. */
  maxChunkBytes: z.number().min(2 ** 10),
});

/** The choices that trade one cost of the kernels for another. */
export type Tuning = z.infer<typeof TUNING>;

export const HARDWARE_TUNING: Tuning = {
  storage: "buffer",
  // Dawn checks each indirect dispatch with one of its own, which costs the host more than empty workgroups cost a GPU.
  sleep: "flags",
  keepsFaces: true,
  sharesRecords: true,
  sparesRegisters: true,
  maxChunkBytes: 2 ** 31,
};

/** The adapter's defaults, under whatever `given` has of a tuning. */
export function tuningFor({ name, software }: AdapterSummary, given: Partial<Tuning>): Tuning {
  const defaults: Tuning = {
    ...HARDWARE_TUNING,
    // A software adapter runs even the code after an early return, masked.
    ...(software && { sleep: "lists" }),
    // llvmpipe reads storage buffers one lane and one word at a time, and textures several times faster.
    ...(/llvmpipe/i.test(name) && { storage: "texture", sparesRegisters: false }),
  };
  return Object.fromEntries(
    Object.entries(defaults).map(([key, value]) => [key, given[key as keyof Tuning] ?? value]),
  ) as Tuning;
}

/** Reads `hardware`, or the inside of a TOML table such as `sleep = "off", keepsFaces = false`. */
export function parseTuning(text = ""): Partial<Tuning> {
  if (text === "hardware") return HARDWARE_TUNING;
  try {
    return TUNING.partial().parse(parse(`tuning = { ${text} }`).tuning);
  } catch (cause) {
    const keys = Object.keys(TUNING.shape).join(", ");
    throw new InputError(
      `TENO_TUNING is not valid. Give hardware, or a list such as sleep="off" with any of ${keys}.`,
      { cause },
    );
  }
}
