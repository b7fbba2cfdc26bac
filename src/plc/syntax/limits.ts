/** The limits on a program's size. They keep what is read within the heap, and each recursion within the stack. */
import { LimitError, type SourceLocation } from "../../base/errors.js";
import { grouped } from "../../base/text.js";

const LIMITS = {
  tokens: [1_000_000, "words and symbols in one file"],
  nesting: [100, "levels of statements, calls, brackets or types within each other"],
  chain: [500, "operators in one chain"],
  row: [200, "elements in a row without a block between them"],
  steps: [2000, "steps or transitions in one chart"],
  slots: [100_000, "values in its memory"],
  size: [2_000_000, "terms once its calls are inlined"],
} as const;

/** Throws if `count` is past the limit of its kind. */
export function checkProgramLimit(kind: keyof typeof LIMITS, count: number, location: SourceLocation): void {
  const [most, what] = LIMITS[kind];
  if (count <= most) return;
  throw new LimitError(`the program has more than ${grouped(most)} ${what}; this limit is fixed`, location);
}

/** Counts how deep a recursion is. */
export class Nesting {
  depth = 0;

  within<T>(location: SourceLocation, work: () => T): T {
    checkProgramLimit("nesting", ++this.depth, location);
    try {
      return work();
    } finally {
      this.depth--;
    }
  }
}
