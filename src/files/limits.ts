import { checkCount, LimitError, type SourceLocation } from "../base/errors.js";
import { grouped } from "../base/text.js";

export const DEFAULT_MAX_FILE_SIZE = 64;
export const MAX_NESTING = 32;

const MEGABYTE = 1 << 20;

export interface FileLimitOptions {
  /** The largest file to read, in megabytes. The other limits on a file's content rise with it. */
  readonly maxFileSize?: number;
}

/** The limits on what is read. Each is set so that it fits in the JavaScript heap. */
export interface FileLimits {
  readonly bytes: number;
  readonly yamlBytes: number;
  /** The most values in JSON, tags in XML, or declarations and edges that a model expands to. */
  readonly items: number;
  /** The most values that YAML aliases may add to a document. */
  readonly aliasedValues: number;
  /** The most states that the `<Consecutive>` ranges of a file may name. */
  readonly rangeStates: number;
  /** Whether an `input` of a model may have as many values as any variable. */
  readonly hasWideInputs?: boolean;
  /** A map in which to keep the bytes of each file that is read under these limits, by its path. */
  readonly kept?: Map<string, Uint8Array>;
}

export function fileLimits(options: FileLimitOptions = {}): FileLimits {
  const bytes = checkCount("maxFileSize", options.maxFileSize ?? DEFAULT_MAX_FILE_SIZE, 1, 500) * MEGABYTE;
  return { bytes, yamlBytes: bytes / 32, items: bytes / 32, aliasedValues: bytes / 64, rangeStates: bytes / 64 };
}

export function megabytes(bytes: number): string {
  return `${Number((bytes / MEGABYTE).toPrecision(3))} MB`;
}

export function pastFileLimit(cause: string, location: SourceLocation): LimitError {
  return new LimitError(`${cause}; raise the limit with --max-file-size`, location);
}

/** Adds items to a running count, and throws a LimitError once that is too high. A location that is slow to find can be lazy. */
export type Charge = (items: number, location: SourceLocation | (() => SourceLocation)) => void;

/** A limit on a running count. Its message is `subject`, "more than", `most` and `noun`: "the model has more than 9 edges". */
export function countUpTo(most: number, subject: string, noun: string): Charge {
  let count = 0;
  return (items, location) => {
    count += items;
    if (count <= most) return;
    const cause = `${subject} more than ${grouped(most)} ${noun}`;
    throw pastFileLimit(cause, typeof location === "function" ? location() : location);
  };
}

/** Limits the items in a text by counting the marks that start one, before a parser makes an object of each. */
export function checkItemCount(text: string, mark: RegExp, noun: string, file: string, { items }: FileLimits): void {
  if (text.length <= items) return;
  const [charge, location] = [countUpTo(items, "the file has", noun), { file }];
  for (const marks = new RegExp(mark, "g"); marks.test(text); ) charge(1, location);
}

export function nestedTooDeep(location: SourceLocation): LimitError {
  const cause = `the file is nested more than ${MAX_NESTING} levels deep; this limit is fixed, as no model needs more`;
  return new LimitError(cause, location);
}
