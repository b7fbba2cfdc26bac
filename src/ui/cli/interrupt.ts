export const INTERRUPTED = 130;

/** Turns Ctrl-C and SIGTERM into a signal for the length of `work`. A second one ends the process at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = 0;
  const abort = (): void => {
    // npm and the terminal may each pass on the same keypress, a moment apart.
    if (controller.signal.aborted && performance.now() - firstAt > 500) process.exit(INTERRUPTED);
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
