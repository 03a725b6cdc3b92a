import { closeSync, existsSync, fstatSync, openSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError } from "../../common/errors.ts";

export const LOCK_FILE = ".teno.lock";

// Pinned, since 1.6 crashes Node 20 as it loads. The package has no types.
const { tryLock } = createRequire(import.meta.url)("fs-native-extensions") as {
  tryLock(file: number): boolean;
};

/** The sole right to write to a folder. The system takes it back when the process ends, however that happens. */
export class FolderLock {
  /** Whether a killed run had left its file behind. */
  readonly tookOver: boolean;
  private readonly folder: string;
  private readonly path: string;
  private readonly file: number;

  constructor(folder: string) {
    this.folder = folder;
    this.path = join(folder, LOCK_FILE);
    this.tookOver = existsSync(this.path);
    this.file = openSync(this.path, "a+");
    if (tryLock(this.file) && this.isOurs()) return;
    closeSync(this.file);
    throw new InputError(
      `Another run is writing to ${folder}. Wait for it, stop it, or choose another --out.`,
    );
  }

  /** Called before each write. */
  confirm(): void {
    if (!this.isOurs())
      throw new InputError(
        `${this.folder} was removed, or another run took it over, so this run stops. Give each run its own --out.`,
      );
  }

  release(): void {
    try {
      if (this.isOurs()) rmSync(this.path, { force: true });
    } finally {
      closeSync(this.file);
    }
  }

  private isOurs(): boolean {
    return statSync(this.path, { throwIfNoEntry: false })?.ino === fstatSync(this.file).ino;
  }
}
