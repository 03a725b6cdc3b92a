import { randomUUID } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { open, readFile, rm, utimes } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { InputError } from "../../common/errors.ts";
import { writeFailure } from "../files/atomic-file.ts";

export const LOCK_FILE = ".teno.lock";

const HEARTBEAT_MILLISECONDS = 1000;
/** An owner that we cannot look up counts as dead when its heartbeat stays away this long. */
const SILENCE_MILLISECONDS = 30_000;
/** A lock this old is not worth watching, even if the machines' clocks differ a little. */
const ANCIENT_MILLISECONDS = 600_000;
const WATCH_MILLISECONDS = 200;

const OWNER = z.object({
  pid: z.int().positive(),
  host: z.string(),
  /** A pid means something only within one boot of one machine or container. */
  pidSpace: z.string(),
  /** Tells a process from a later one with the same pid, where the system says. */
  started: z.string().optional(),
});
type Owner = z.infer<typeof OWNER>;

interface Sighting {
  text: string;
  modified: number;
}

interface Waiting {
  signal?: AbortSignal;
  onNotice?: (notice: string) => void;
}

/** The sole right to write to a folder. */
export class FolderLock {
  /** Whether a killed run had left its lock behind. */
  readonly tookOver: boolean;
  private readonly folder: string;
  private readonly text: string;
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(folder: string, text: string, tookOver: boolean) {
    this.folder = folder;
    this.text = text;
    this.tookOver = tookOver;
    const beat = (): Promise<void> => utimes(join(folder, LOCK_FILE), new Date(), new Date()).catch(() => {});
    this.heartbeat = setInterval(beat, HEARTBEAT_MILLISECONDS).unref();
  }

  static async acquire(folder: string, waiting: Waiting = {}): Promise<FolderLock> {
    const path = join(folder, LOCK_FILE);
    const owner: Owner = {
      pid: process.pid,
      host: hostname(),
      pidSpace: pidSpace(),
      started: startOf(process.pid),
    };
    const text = JSON.stringify({ ...owner, token: randomUUID() });
    let tookOver = false;
    while (!(await create(path, text))) {
      const seen = await look(path);
      if (!seen) continue;
      if (await isHeld(path, seen, waiting)) throw inUse(folder, ownerOf(seen));
      // Another run may have taken over while we watched.
      if ((await look(path))?.text === seen.text) await rm(path, { force: true });
      tookOver = true;
    }
    return new FolderLock(folder, text, tookOver);
  }

  /** Called before each write: a run that was taken for dead, as when suspended, must not write again. */
  async confirm(): Promise<void> {
    if (await this.isOurs()) return;
    throw new InputError(
      `${this.folder} was removed, or another run took it over, so this run stops. Give each run its own --out.`,
    );
  }

  async release(): Promise<void> {
    clearInterval(this.heartbeat);
    if (await this.isOurs()) await rm(join(this.folder, LOCK_FILE), { force: true }).catch(() => {});
  }

  private async isOurs(): Promise<boolean> {
    return (await readFile(join(this.folder, LOCK_FILE), "utf8").catch(() => "")) === this.text;
  }
}

function inUse(folder: string, owner: Owner | undefined): InputError {
  const who = owner ? ` (process ${owner.pid} on ${owner.host})` : "";
  return new InputError(
    `Another run${who} is writing to ${folder}. Wait for it, stop it, or choose another --out.`,
  );
}

async function create(path: string, text: string): Promise<boolean> {
  const file = await open(path, "wx").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EEXIST") throw error;
  });
  if (!file) return false;
  try {
    await file.writeFile(text).finally(() => file.close());
    return true;
  } catch (error) {
    await rm(path, { force: true });
    throw writeFailure(path, error);
  }
}

/** Opening the file, unlike a plain stat, makes NFS fetch its attributes anew. */
async function look(path: string): Promise<Sighting | undefined> {
  const file = await open(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
    return undefined;
  });
  try {
    return file && { text: await file.readFile("utf8"), modified: (await file.stat()).mtimeMs };
  } finally {
    await file?.close();
  }
}

function ownerOf({ text }: Sighting): Owner | undefined {
  try {
    return OWNER.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

async function isHeld(path: string, seen: Sighting, { signal, onNotice }: Waiting): Promise<boolean> {
  const owner = ownerOf(seen);
  if (owner?.host === hostname() && owner.pidSpace === pidSpace()) {
    if (!exists(owner.pid)) return false;
    const started = startOf(owner.pid);
    if (started && owner.started) return started === owner.started;
  }
  if (Date.now() - seen.modified > ANCIENT_MILLISECONDS) return false;
  // A lock with no owner in it is being written this instant, or never will be.
  const patience = owner ? SILENCE_MILLISECONDS : HEARTBEAT_MILLISECONDS;
  if (owner) {
    onNotice?.(
      `Watching for up to ${patience / 1000} s whether process ${owner.pid} on ${owner.host} still runs.`,
    );
  }
  for (const deadline = Date.now() + patience; Date.now() < deadline; ) {
    await sleep(WATCH_MILLISECONDS);
    signal?.throwIfAborted();
    const latest = await look(path);
    if (!latest) return false;
    if (latest.modified !== seen.modified || latest.text !== seen.text) return true;
  }
  return false;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function pidSpace(): string {
  try {
    return `${readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim()} ${readlinkSync("/proc/self/ns/pid")}`;
  } catch {
    return "";
  }
}

/** Field 22 of Linux's /proc/PID/stat. A zombie keeps its pid until its parent asks, but has ended. */
function startOf(pid: number): string | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  } catch {
    return undefined;
  }
}
