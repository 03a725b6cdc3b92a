import { createReadStream, existsSync } from "node:fs";
import { readdir, readFile, rm, rmdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../common/errors.ts";
import type { RunOptions } from "../../simulation/options.ts";
import type { Checkpoint } from "../../simulation/results/checkpoint.ts";
import type { Summary } from "../../simulation/results/summary.ts";
import {
  type FileContent,
  makeFolder,
  pathFailure,
  targetOfPartial,
  writeFailure,
  writeFileAtomic,
} from "../files/atomic-file.ts";
import { readCheckpoint } from "./checkpoint-file.ts";
import { CHECKPOINT_FILE, isRunFile, isSurfaceFile, SUMMARY_FILE, surfaceFiles } from "./file-names.ts";
import { FolderLock } from "./lock.ts";

/** A run's output folder, locked. It touches only files of the names that runs write. */
export class OutputFolder {
  /** As the user gave it, for messages. */
  readonly name: string;
  /** A script may change its working directory during a run. */
  private readonly root: string;
  private readonly lock: FolderLock;
  /** The folders that we made on the way here, innermost first. */
  private readonly made: string[];
  private readonly surfaces = new Set<string>();

  private constructor(name: string, lock: FolderLock, made: string[]) {
    this.name = name;
    this.root = resolve(name);
    this.lock = lock;
    this.made = made;
  }

  static async claim(name: string): Promise<OutputFolder> {
    const root = resolve(name);
    const made = missingFolders(root);
    try {
      return new OutputFolder(name, await makeAndLock(root), made);
    } catch (error) {
      await removeIfEmpty(made);
      throw pathFailure(writeFailure(name, error));
    }
  }

  /** Takes the surface files of these boundaries for its own. */
  expectSurfaces(boundaries: string[]): void {
    for (const file of surfaceFiles(boundaries).values()) this.surfaces.add(file);
  }

  /** Refuses a folder that does not suit the options. Returns the checkpoint to go on from, if there is one. */
  async admit({ resume, overwrite }: RunOptions, surfaces: string[] = []): Promise<Checkpoint | undefined> {
    this.expectSurfaces(surfaces);
    // The earlier summary tells our surface files from a user's own, such as surface_experiment.csv.
    for (const file of Object.values((await this.lastSummary()).surfaces ?? {}))
      if (isSurfaceFile(file)) this.surfaces.add(file);
    const files = (await this.ownFiles()).filter((file) => !targetOfPartial(file));
    const resumable = files.includes(CHECKPOINT_FILE);
    if (resume && !resumable && !(this.lock.tookOver && files.length === 0)) {
      const remedy =
        files.length > 0 ? "start again with --overwrite" : "leave out --resume to start the run";
      throw new InputError(
        `There is no checkpoint in ${this.name} to resume from. Check --out, or ${remedy}.`,
      );
    }
    if (!resume && !overwrite && files.length > 0) {
      throw new InputError(
        `${this.name} holds files of an earlier run, such as ${files[0]}. ` +
          `Add ${resumable ? "--resume to go on with it or " : ""}--overwrite to replace them, or choose another --out.`,
      );
    }
    return resume && resumable ? readCheckpoint(this.path(CHECKPOINT_FILE)) : undefined;
  }

  path(file: string): string {
    return join(this.root, file);
  }

  /** The files that runs wrote here, and the remains of their interrupted writes. */
  async ownFiles(): Promise<string[]> {
    const names = await readdir(this.root);
    const isOwn = (name: string): boolean => isRunFile(name) || this.surfaces.has(name);
    return names.filter((name) => isOwn(targetOfPartial(name) ?? name)).sort();
  }

  /** The path of a file that is about to be changed. */
  writablePath(file: string): string {
    this.lock.confirm();
    return this.path(file);
  }

  async write(file: string, content: FileContent): Promise<void> {
    await writeFileAtomic(this.writablePath(file), content);
  }

  /** Keeps content under `name`, or under a numbered form of it if other content has that. Returns the name. */
  async setAside(name: string, content: { text: string } | { file: string }): Promise<string> {
    const bytes = "text" in content ? Buffer.from(content.text) : createReadStream(this.path(content.file));
    let target = name;
    for (let copy = 2; existsSync(this.path(target)); copy++) target = name.replace(/\.\w+$/, `_${copy}$&`);
    await this.write(target, bytes);
    return target;
  }

  /** The summary of the run that last ended here, as far as it can be read. */
  async lastSummary(): Promise<Partial<Summary>> {
    return readFile(this.path(SUMMARY_FILE), "utf8")
      .then((text) => ({ ...JSON.parse(text) }))
      .catch(() => ({}));
  }

  async remove(file: string): Promise<void> {
    const path = this.writablePath(file);
    await rm(path, { force: true, maxRetries: 3 }).catch((error: unknown) => {
      throw writeFailure(path, error);
    });
  }

  /** Unlocks the folder. If we wrote nothing, the folders that we made go again. */
  async release(): Promise<void> {
    this.lock.release();
    await removeIfEmpty(this.made);
  }
}

function missingFolders(path: string): string[] {
  return existsSync(path) || dirname(path) === path ? [] : [path, ...missingFolders(dirname(path))];
}

/** A refused run beside this one may remove an empty parent between our making it and using it. */
async function makeAndLock(root: string, tries = 3): Promise<FolderLock> {
  try {
    await makeFolder(root);
    return new FolderLock(root);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT" || tries === 1) throw error;
    return makeAndLock(root, tries - 1);
  }
}

async function removeIfEmpty(folders: string[]): Promise<void> {
  for (const folder of folders) await rmdir(folder).catch(() => {});
}
