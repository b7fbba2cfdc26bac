import type { Relation } from "../diagrams/relations.js";
import type { Diagram } from "../diagrams/store.js";

/** Y. Where S holds a copy of a variable of the plant, that always agrees with the belief, and the two are one here. */
export interface Pairs {
  readonly variables: readonly number[];
  /** By event. */
  readonly steps: readonly Relation[];
  readonly start: Diagram;
  readonly states: Diagram;
}
