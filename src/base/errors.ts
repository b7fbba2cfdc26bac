import { printable } from "./text.js";

export interface SourceLocation {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** The spot as a PLC's editor shows it, such as `Main, rung 3`. */
  readonly within?: string;
}

/** `file:line:column (within)`, as far as it is known. */
export function locationText({ file, line, column, within }: SourceLocation): string {
  return [file, line, column].filter((part) => part !== undefined).join(":") + (within ? ` (${within})` : "");
}

/** One printable line: the location, and the text. */
export function located(text: string, location?: SourceLocation): string {
  return printable(location ? `${locationText(location)}: ${text}` : text);
}

/** Something that a user wrote, and where, as JSON has it. */
export interface Citation {
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
}

export const cited = ({ text, location }: { readonly text: string; readonly location?: SourceLocation }): Citation => ({
  text,
  file: location?.file,
  line: location?.line,
});

/** Bad input or usage. The message names the location and the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(cause: string, location?: SourceLocation) {
    super(located(cause, location));
    this.file = location?.file;
    this.line = location?.line;
  }
}

/** A stated limit was passed. The message names it and how to raise it. */
export class LimitError extends Error {
  override readonly name = "LimitError";

  constructor(cause: string, location?: SourceLocation) {
    super(located(cause, location));
  }
}

/** Whether an error is one that a user can cause, and not a bug. */
export const isRefusal = (error: unknown): error is InputError | LimitError =>
  error instanceof InputError || error instanceof LimitError;

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && /call stack/.test(error.message);

/** The result of some work or, if it throws an error of this kind, that error. Any other error is thrown on. */
export function resultOrError<T, E extends Error>(Kind: new (...given: never[]) => E, work: () => T): T | E {
  try {
    return work();
  } catch (error) {
    if (error instanceof Kind) return error;
    throw error;
  }
}

/** Runs optional work. The result is `undefined` if it throws an InputError or a LimitError. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

/** Refuses a count that is not a whole number in range, before it can make a loop endless or a result empty. */
export function checkCount(name: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  throw new InputError(`${name} must be a whole number ${range}, not ${value}`);
}
