// The errors that several stages of reading CIF share.
import { InputError, LimitError, type SourceLocation } from "../../base/errors.js";

/** The deepest that an expression may be nested. Whatever walks one may recurse, and this keeps it within the stack. */
export const MAX_DEPTH = 400;

export function tooDeep(location: SourceLocation): LimitError {
  const cause = `this expression is nested more than ${MAX_DEPTH} levels deep, counting the names that it uses`;
  return new LimitError(`${cause}; this limit is fixed`, location);
}

/** The refusal of a construct of CIF that Feint does not read. `what` names it, in the plural. */
export function unsupported(what: string, location: SourceLocation, instead?: string): InputError {
  return new InputError(`Feint does not read ${what}${instead ? `; ${instead}` : ""}`, location);
}

export const lacksKind = (what: "automata" | "invariants", location: SourceLocation): InputError =>
  unsupported(`${what} of no kind`, location, 'write "plant", "requirement" or "supervisor" before this one');

/** The refusal of a word or an operator that is written as in a PLC program, such as `AND`, `<>` or `TRUE`. */
export function misspelt(text: string, location: SourceLocation): InputError {
  const spelling = /^(<>|xor)$/i.test(text) ? "!=" : text.toLowerCase();
  const rule = "a condition is in CIF's syntax, with and, or, not, true and false in lower case, and != for unequal";
  return new InputError(`write "${spelling}" for "${text}": ${rule}`, location);
}

/** Refuses a name that is unknown because it is a truth value in the wrong case. */
export function checkTruthSpelling(name: string, location: SourceLocation): void {
  if (/^(true|false)$/i.test(name) && name !== name.toLowerCase()) throw misspelt(name, location);
}
