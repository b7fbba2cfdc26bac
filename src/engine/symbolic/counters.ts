// What a bounded attacker has used of its budget and of its burst, as bits of a place.
import { range } from "../../base/arrays.js";
import { type Assignment, bitOf } from "../../bdd/assignments.js";
import { and, meets, not, unionOf } from "../../bdd/logic.js";
import { ALL, type Bdd, type BddManager } from "../../bdd/manager.js";
import { guardOf, type Relation } from "../../bdd/relations.js";
import type { AttackerBounds } from "../../scenario/scenario.js";
import { INSERT, PASS } from "../actions.js";
import type { Remaining } from "../arena.js";
import { COUNTED_BOUNDS, type CountedBound, CounterLimitError, capOf, MOST_COUNTED, remainingOf } from "../powers.js";
import { AFTER, counterLevels } from "./layout.js";

/** An action's effect on the counters. It applies at the places in both `from` and `guard`. */
export interface Payment {
  readonly from: Bdd;
  readonly guard: Bdd;
  readonly effect: Relation;
}

const FREE: Payment = { from: ALL, guard: ALL, effect: ALL };

export class Counters {
  /** The levels of each counter. One for a bound that the attacker lacks has none. */
  readonly levels: Readonly<Record<CountedBound, readonly number[]>>;
  /** The places at which nothing is used. */
  readonly unused: Bdd;
  /** The places at which no budget is left. */
  readonly exhausted: Bdd;
  private readonly passing: readonly Payment[];
  private readonly inserting: Payment;
  private readonly interfering: Payment;

  constructor(
    private readonly manager: BddManager,
    private readonly bounds: AttackerBounds,
  ) {
    const [budget, burst] = COUNTED_BOUNDS.map((name) => counterLevels(name, capOf(bounds[name] ?? 0)));
    this.levels = { budget, burst };
    const [spend, extend] = COUNTED_BOUNDS.map((name) => this.increment(name));
    const [rested, rest] = [this.is("burst", 0), this.is("burst", 0, AFTER)];
    const paying = (effect: Relation): Payment => ({ from: ALL, guard: guardOf(manager, effect), effect });
    this.unused = and(manager, this.is("budget", 0), rested);
    this.exhausted = not(manager, guardOf(manager, spend));
    this.inserting = paying(and(manager, spend, extend));
    this.interfering = paying(and(manager, spend, rest));
    // Most passes leave the burst counter at 0. They are a case of their own, whose relation does not touch the
    // counter's levels. Those are at the top, and saturation is slow on relations that start there.
    this.passing = [
      { ...FREE, from: rested },
      { from: ALL, guard: not(manager, rested), effect: rest },
    ];
  }

  /**
   * The cases of an action's effect on the counters; at most one applies at a place. An arc that raises the alarm has
   * no effect.
   */
  payments(action: number, exposes: boolean): readonly Payment[] {
    if (action === PASS) return exposes ? [FREE] : this.passing;
    const payment = action === INSERT ? this.inserting : this.interfering;
    return [exposes ? { ...payment, effect: ALL } : payment];
  }

  remainingAt(place: Assignment): Remaining {
    return remainingOf(this.bounds, (name) =>
      this.levels[name].reduce((used, level) => 2 * used + bitOf(place, level), 0),
    );
  }

  /** Returns `places`, after checking that no counter in them is past MOST_COUNTED. */
  withinLimit(places: Bdd): Bdd {
    for (const name of COUNTED_BOUNDS) {
      const isHuge = (this.bounds[name] ?? 0) > MOST_COUNTED;
      if (isHuge && meets(this.manager, places, this.is(name, MOST_COUNTED + 1))) throw new CounterLimitError(name);
    }
    return places;
  }

  private is(name: CountedBound, count: number, offset = 0): Bdd {
    const levels = this.levels[name].toReversed();
    return levels.reduce((rest, level, bit) => this.manager.literal(level + offset, (count >> bit) & 1, rest), ALL);
  }

  private increment(name: CountedBound): Relation {
    const bound = this.bounds[name];
    if (bound === undefined) return ALL;
    const step = (used: number): Relation => and(this.manager, this.is(name, used), this.is(name, used + 1, AFTER));
    return unionOf(this.manager, range(capOf(bound)), step);
  }
}
