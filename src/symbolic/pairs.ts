import type { Move } from "../diagrams/moves.js";
import type { Diagram } from "../diagrams/store.js";

/** Y. Where S holds a copy of a variable of the plant, that always agrees with the belief, and the two are one here. */
export interface Pairs {
  readonly variables: readonly number[];
  /** By event. */
  readonly steps: readonly Move[];
  readonly start: Diagram;
  readonly states: Diagram;
}
