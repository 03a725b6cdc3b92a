import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { InputError, OutputError } from "../../common/errors.ts";
import type { Frame } from "./gif.ts";

/** Most players take only this layout of pixels, which needs even sizes. */
const FOR_ANY_PLAYER = [
  "-vf",
  "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white",
  "-pix_fmt",
  "yuv420p",
  "-crf",
  "18",
  "-movflags",
  "+faststart",
];

export async function encodeMp4(frames: AsyncIterable<Frame>, fps: number): Promise<Uint8Array> {
  if (spawnSync("ffmpeg", ["-version"]).error)
    throw new InputError(
      "An .mp4 needs ffmpeg, which is not on the PATH. Install it, or give --out a name that ends in .gif.",
    );
  // ffmpeg goes back in its file to write the index, so it cannot write to a pipe.
  const folder = await mkdtemp(join(tmpdir(), "teno-"));
  const file = join(folder, "movie.mp4");
  let encoder: Encoder | undefined;
  try {
    for await (const { width, height, data } of frames) {
      encoder ??= startEncoder(`${width}x${height}`, fps, file);
      if (!(await encoder.write(data))) break;
    }
    const failure = await encoder?.end();
    if (failure)
      throw new OutputError(`ffmpeg failed: ${failure}\nMend that, or give --out a name that ends in .gif.`);
    return await readFile(file);
  } finally {
    await encoder?.end();
    await rm(folder, { recursive: true, force: true });
  }
}

interface Encoder {
  /** False once ffmpeg has stopped reading. */
  write(data: Uint8ClampedArray): Promise<boolean>;
  /** Resolves to what went wrong, if anything did. Harmless when repeated. */
  end(): Promise<string | undefined>;
}

function startEncoder(size: string, fps: number, file: string): Encoder {
  const input = ["-f", "rawvideo", "-pix_fmt", "rgba", "-s", size, "-r", String(fps), "-i", "-"];
  const child = spawn("ffmpeg", ["-loglevel", "error", ...input, ...FOR_ANY_PLAYER, file], {
    stdio: ["pipe", "ignore", "pipe"],
  });
  const ended = Promise.all([once(child, "close"), text(child.stderr)]);
  // A broken pipe shows in the exit code, with its cause.
  child.stdin.on("error", () => {});
  return {
    write: (data) =>
      new Promise((resolve) =>
        child.stdin.write(new Uint8Array(data.buffer, data.byteOffset, data.length), (error) =>
          resolve(!error),
        ),
      ),
    async end() {
      child.stdin.end();
      const [[code, signal], complaint] = await ended;
      return code === 0 ? undefined : complaint.trim() || `it ended with ${code ?? signal}.`;
    },
  };
}
