import { checkCount, LimitError, type Place } from "../base/errors.js";

export const DEFAULT_MAX_FILE_SIZE = 64;
export const MAX_NESTING = 32;

const MEGABYTE = 1 << 20;

export interface FileLimitOptions {
  /** The largest file to read, in megabytes. The other limits on a file's content rise with it. */
  readonly maxFileSize?: number;
}

/** Each is set so that what is read fits in the JavaScript heap. */
export interface FileLimits {
  readonly bytes: number;
  readonly yamlBytes: number;
  /** Values that YAML aliases may add to a document. */
  readonly aliasedValues: number;
  /** States that the `<Consecutive>` ranges of a file may name. */
  readonly rangeStates: number;
}

export function fileLimits(options: FileLimitOptions = {}): FileLimits {
  const bytes = checkCount("maxFileSize", options.maxFileSize ?? DEFAULT_MAX_FILE_SIZE, 1, 500) * MEGABYTE;
  return { bytes, yamlBytes: bytes / 16, aliasedValues: bytes / 64, rangeStates: bytes / 64 };
}

export function megabytes(bytes: number): string {
  return `${Number((bytes / MEGABYTE).toPrecision(3))} MB`;
}

export function pastFileLimit(cause: string, place: Place): LimitError {
  return new LimitError(`${cause}; raise the limit with --max-file-size`, place);
}

export function nestedTooDeep(place: Place): LimitError {
  const cause = `the file is nested more than ${MAX_NESTING} levels deep; this limit is fixed, as no model needs more`;
  return new LimitError(cause, place);
}
