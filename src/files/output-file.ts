// A file that appears whole or not at all: it is written beside its target, and moved there at the end.
import {
  accessSync,
  closeSync,
  constants,
  linkSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../base/errors.js";
import { noteOutput, releaseOutput } from "./protected-inputs.js";

const REASONS: Readonly<Record<string, string>> = {
  EEXIST: "the file exists; use --force to replace it",
  EISDIR: "this is a folder; give the name of a file",
  ENOENT: "cannot write here: the folder does not exist",
  ENOTDIR: "cannot write here: part of the path is a file, not a folder",
  EACCES: "cannot write here: permission denied",
  EPERM: "cannot write here: permission denied",
  EROFS: "cannot write here: the disk is read-only",
  ENOSPC: "cannot write here: the disk is full",
};

export class OutputFile {
  private readonly existing: Stats | undefined;
  private readonly destination: string;
  private readonly draft: string;
  private descriptor: number | undefined;

  /** Checks at once that the file can be written, so that no long work is done in vain. It creates nothing yet. */
  constructor(
    readonly path: string,
    private readonly force = false,
  ) {
    this.existing = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (this.existing?.isDirectory() || /(^|[\\/])$/.test(path)) throw this.refusal("EISDIR");
    if (this.existing?.isFile() && !force) throw this.refusal("EEXIST");
    noteOutput(path);
    this.destination = this.existing?.isFile() ? realpathSync(path) : path;
    // A device or a pipe is written to directly: moving a file there would replace it.
    const isStream = this.existing !== undefined && !this.existing.isFile();
    this.draft = isStream
      ? path
      : join(dirname(this.destination), `.${basename(path).slice(0, 100)}.${process.pid}.part`);
    this.attempt(() => accessSync(isStream ? path : `${dirname(this.destination)}/.`, constants.W_OK));
  }

  append(text: string | Uint8Array): void {
    this.attempt(() => {
      this.descriptor ??= openSync(this.draft, this.isDirect ? "w" : "wx", this.existing?.mode);
      writeFileSync(this.descriptor, text);
    });
  }

  /** Appends the last text, and gives the file its final name. */
  commit(text: string | Uint8Array = ""): void {
    try {
      this.append(text);
      this.close();
      releaseOutput(this.path);
      if (!this.isDirect) this.attempt(() => this.publish());
    } finally {
      this.discard();
    }
  }

  discard(): void {
    this.close();
    if (!this.isDirect) rmSync(this.draft, { force: true });
  }

  private get isDirect(): boolean {
    return this.draft === this.destination;
  }

  private close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  /** Unlike a rename, a hard link fails if a file has appeared there meanwhile, but not every disk has links. */
  private publish(): void {
    try {
      if (!this.force) {
        linkSync(this.draft, this.destination);
        return;
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") throw error;
    }
    renameSync(this.draft, this.destination);
  }

  private refusal(code: string): InputError {
    return new InputError(REASONS[code] ?? `cannot write here (${code})`, { file: this.path });
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw code === undefined ? error : this.refusal(code);
    }
  }
}
