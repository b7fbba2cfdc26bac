import { createRequire } from "node:module";
import { totalmem } from "node:os";
import { checkCount, LimitError } from "./errors.js";
import { grouped } from "./text.js";

export const DEFAULT_MAX_STATES = 30_000_000;
export const DEFAULT_MAX_MEMORY = 4000;

export interface Progress {
  /** What is being built, in words. */
  readonly stage: string;
  readonly count: number;
}

export interface BudgetOptions {
  /** The most states that any one structure may have. */
  readonly maxStates?: number;
  /** The most megabytes that any one table of decision diagrams may take. */
  readonly maxMemory?: number;
  /** A function that is called now and then during long work. */
  readonly onProgress?: (progress: Progress) => void;
}

/** Throws a LimitError when memory is nearly full, before the process can be killed for it. */
export function checkMemory(extraBytes: number): void {
  const available = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);
  const resident = process.memoryUsage.rss();
  if (resident + extraBytes > 0.75 * available) throw outOfMemory();
  // node:v8 is slow to load, and a small process is far from any heap limit.
  if (resident < 1 << 28) return;
  const heap = (createRequire(import.meta.url)("node:v8") as typeof import("node:v8")).getHeapStatistics();
  if (heap.used_heap_size > 0.7 * heap.heap_size_limit) {
    throw new LimitError(
      "this needs more of Node's heap than there is; raise it with NODE_OPTIONS=--max-old-space-size=MB",
    );
  }
}

export function outOfMemory(): LimitError {
  return new LimitError("this needs more memory than Feint may take (75% of the machine's); use a larger machine");
}

/** The limits on states and memory, and the progress callback. Every stage of the work reports to it. */
export class Budget {
  readonly maxStates: number;
  readonly maxMemory: number;
  private readonly onProgress: BudgetOptions["onProgress"];

  constructor(options: BudgetOptions = {}) {
    this.maxStates = checkCount("maxStates", options.maxStates ?? DEFAULT_MAX_STATES, 1);
    this.maxMemory = checkCount("maxMemory", options.maxMemory ?? DEFAULT_MAX_MEMORY, 1);
    this.onProgress = options.onProgress;
  }

  /** A budget of at most `mostStates`, whose progress is this one's too. `check` hears of it first, and may throw. */
  narrowed(mostStates: number, check?: BudgetOptions["onProgress"]): Budget {
    const onProgress = (progress: Progress): void => {
      check?.(progress);
      this.onProgress?.(progress);
    };
    return new Budget({ maxStates: Math.min(this.maxStates, mostStates), maxMemory: this.maxMemory, onProgress });
  }

  /** Call with each new count of the states of `stage`. It throws a LimitError past the limit. */
  charge(stage: string, states: number): void {
    if (states > this.maxStates) this.refuse(stage);
    // V8 deoptimizes a hot loop when a branch is first taken, so this branch is taken often and early.
    if ((states & 0x3f) === 0) this.tick(stage, states);
  }

  /** Call before the decision diagrams of `stage` grow to `bytes`. */
  chargeMemory(stage: string, bytes: number): void {
    if (bytes <= this.maxMemory * 1e6) return;
    const need = `more than ${grouped(this.maxMemory)} MB of decision diagrams`;
    throw new LimitError(`${stage} needs ${need}; raise the limit with --max-memory`);
  }

  private tick(stage: string, states: number): void {
    if ((states & 0xffff) !== 0) return;
    checkMemory(0);
    this.report(stage, states);
  }

  report(stage: string, count: number): void {
    this.onProgress?.({ stage, count });
  }

  private refuse(stage: string): never {
    throw new LimitError(`${stage} has more than ${grouped(this.maxStates)} states; raise the limit with --max-states`);
  }
}
