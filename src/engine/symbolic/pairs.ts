import type { GuardedRelation } from "../../bdd/guarded-relations.js";
import type { Bdd } from "../../bdd/manager.js";

/** Y. Where S holds a copy of a variable of the plant, that always agrees with the belief, and the two are one here. */
export interface Pairs {
  readonly variables: readonly number[];
  /** The expected steps of each event. */
  readonly steps: readonly GuardedRelation[];
  readonly start: Bdd;
  readonly states: Bdd;
}
