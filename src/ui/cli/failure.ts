import { outOfMemory } from "../../base/budget.js";
import { InputError, LimitError } from "../../base/errors.js";

export const EXIT = { failed: 1, badInput: 2, limit: 3, bug: 70 };

/** The message and exit status of an error that is no bug of Feint's. */
export function failureOf(error: unknown): { message: string; status: number } | undefined {
  if (error instanceof InputError) return { message: error.message, status: EXIT.badInput };
  if (error instanceof LimitError) return { message: error.message, status: EXIT.limit };
  const tooLarge =
    error instanceof RangeError &&
    /allocation failed|Invalid (typed )?(array|string)|maximum size/i.test(error.message);
  return tooLarge ? { message: outOfMemory().message, status: EXIT.limit } : undefined;
}
