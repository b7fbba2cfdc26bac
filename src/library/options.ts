// JavaScript callers have no compiler, and an option that is passed over can turn an attack into `robust`.
import { InputError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";

export interface Kind {
  readonly words: string;
  fits(value: unknown): boolean;
}

export const TEXT: Kind = { words: "text", fits: (value) => typeof value === "string" };
export const NUMBER: Kind = { words: "a number", fits: (value) => typeof value === "number" };
export const FUNCTION: Kind = { words: "a function", fits: (value) => typeof value === "function" };
export const NAMES: Kind = {
  words: "a list of names",
  fits: (value) => Array.isArray(value) && value.every(TEXT.fits),
};

export function checkKind(name: string, value: unknown, { words, fits }: Kind): void {
  if (!fits(value)) throw new InputError(`${name} must be ${words}`);
}

export function checkOptions<T extends object>(caller: string, options: T, kinds: Record<keyof T, Kind>): void {
  if (typeof options !== "object" || options === null)
    throw new InputError(`the options of ${caller} must be an object`);
  const known = Object.keys(kinds);
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key)) throw new InputError(`${caller} has no option ${quote(key)}${suggestion(key, known)}`);
    if (value !== undefined) checkKind(key, value, kinds[key as keyof T]);
  }
}
