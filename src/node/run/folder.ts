import { mkdir, readdir, readFile, rm, rmdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { InputError, OutputError } from "../../common/errors.ts";
import type { RunOptions } from "../../simulation/options.ts";
import { type FileContent, targetOfPartial, writeFailure, writeFileAtomic } from "../files/atomic-file.ts";
import { CHECKPOINT_FILE, isRunFile, isSurfaceFile, SUMMARY_FILE } from "./file-names.ts";
import { FolderLock } from "./lock.ts";

/** A run's output folder, locked. It touches only files of the names that runs write. */
export class OutputFolder {
  /** As the user gave it, for messages. */
  readonly name: string;
  /** A script may change its working directory during a run. */
  private readonly root: string;
  private readonly lock: FolderLock;
  private readonly isNew: boolean;
  private readonly surfaces: Set<string>;

  private constructor(name: string, lock: FolderLock, isNew: boolean, surfaces: Iterable<string>) {
    this.name = name;
    this.root = resolve(name);
    this.lock = lock;
    this.isNew = isNew;
    this.surfaces = new Set(surfaces);
  }

  /** `surfaces` are the surface files that this run will write. */
  static async claim(name: string, surfaces: Iterable<string>, options: RunOptions): Promise<OutputFolder> {
    try {
      const isNew = (await mkdir(resolve(name), { recursive: true })) !== undefined;
      return new OutputFolder(name, await FolderLock.acquire(resolve(name), options), isNew, surfaces);
    } catch (error) {
      if (error instanceof OutputError) throw error;
      const failure = writeFailure(name, error);
      throw failure instanceof OutputError ? new InputError(failure.message, { cause: error }) : error;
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
  async writablePath(file: string): Promise<string> {
    await this.lock.confirm();
    return this.path(file);
  }

  async write(file: string, content: FileContent): Promise<void> {
    await writeFileAtomic(await this.writablePath(file), content);
  }

  async remove(file: string): Promise<void> {
    const path = await this.writablePath(file);
    await rm(path, { force: true, maxRetries: 3 }).catch((error: unknown) => {
      throw writeFailure(path, error);
    });
  }

  /** Unlocks the folder. If we made it and wrote nothing, it goes again. */
  async release(): Promise<void> {
    await this.lock.release();
    if (this.isNew) await rmdir(this.root).catch(() => {});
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
