import { existsSync } from "node:fs";
import { readdir, readFile, rm, rmdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../common/errors.ts";
import type { RunOptions } from "../../simulation/options.ts";
import {
  type FileContent,
  makeFolder,
  pathFailure,
  targetOfPartial,
  writeFailure,
  writeFileAtomic,
} from "../files/atomic-file.ts";
import { CHECKPOINT_FILE, isRunFile, isSurfaceFile, SUMMARY_FILE } from "./file-names.ts";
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
  private readonly surfaces: Set<string>;

  private constructor(name: string, lock: FolderLock, made: string[], surfaces: Iterable<string>) {
    this.name = name;
    this.root = resolve(name);
    this.lock = lock;
    this.made = made;
    this.surfaces = new Set(surfaces);
  }

  /** `surfaces` are the surface files that this run will write. */
  static async claim(name: string, surfaces: Iterable<string>): Promise<OutputFolder> {
    const root = resolve(name);
    const made = missingFolders(root);
    try {
      return new OutputFolder(name, await makeAndLock(root), made, surfaces);
    } catch (error) {
      await removeIfEmpty(made);
      throw pathFailure(writeFailure(name, error));
    }
  }

  /** Refuses a folder that does not suit the options, and says whether to go on from its checkpoint. */
  async admit({ resume, overwrite }: RunOptions): Promise<boolean> {
    for (const file of await this.listedSurfaces()) this.surfaces.add(file);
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
    return Boolean(resume) && resumable;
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

  /** The earlier summary tells our surface files from a user's own, such as surface_experiment.csv. */
  private async listedSurfaces(): Promise<string[]> {
    try {
      const { surfaces } = JSON.parse(await readFile(this.path(SUMMARY_FILE), "utf8"));
      return Object.values<string>(surfaces).filter(isSurfaceFile);
    } catch {
      return [];
    }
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
