// How a command ends other than by finishing: on an error, or on Ctrl-C.
import { outOfMemory } from "../../base/budget.js";
import { InputError, LimitError } from "../../base/errors.js";

export const EXIT = { failed: 1, badInput: 2, limit: 3, bug: 70, interrupted: 130 };

/** The message and exit status of an error that is no bug of Feint's. */
export function failureOf(error: unknown): { message: string; status: number } | undefined {
  if (error instanceof InputError) return { message: error.message, status: EXIT.badInput };
  if (error instanceof LimitError) return { message: error.message, status: EXIT.limit };
  const tooLarge =
    error instanceof RangeError &&
    /allocation failed|Invalid (typed )?(array|string)|maximum size/i.test(error.message);
  return tooLarge ? { message: outOfMemory().message, status: EXIT.limit } : undefined;
}

/** Turns Ctrl-C and SIGTERM into a signal for the length of `work`. A second one ends the process at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = 0;
  const abort = (): void => {
    // npm and the terminal may each pass on the same keypress, a moment apart.
    if (controller.signal.aborted && performance.now() - firstAt > 500) process.exit(EXIT.interrupted);
    firstAt ||= performance.now();
    controller.abort();
  };
  process.on("SIGINT", abort).on("SIGTERM", abort);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
  }
}
