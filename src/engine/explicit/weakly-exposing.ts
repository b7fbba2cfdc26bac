// The weakly exposing region: the states of A from which the plant can force the alarm.
//
// A state *can wait* in a set if each of its pass arcs, or an arc that erases or replaces the same event, leads into the
// set. *Safe* is the greatest set of non-exposing states in which insertions lead from every state to one that can wait.
// An event that the attacker can hold back does not count, and for an interruptible attacker no insertion does.
//
// A sweep or two, from the last state to the first, decide most structures. What they leave goes to a worklist, which
// looks at a state again only when a successor has changed. That is linear in the arcs, except that the insertions
// of a preempting state are checked again whenever a state behind them stops waiting.
import { IntList } from "../../base/arrays.js";
import { ERASE, INSERT, isFreeReply, PASS, REPLACE } from "../actions.js";
import { CAN_WAIT, PREEMPTING, WEAKLY_EXPOSING } from "../arena.js";
import { type AttackStructure, EXPOSING, TARGET } from "./structure.js";

/** A temporary standing: preempting, if its insertions turn out to reach a state that can wait. */
const IN_DOUBT = 3;
/** The sweeps that are tried before the worklist, which needs an index of the arcs. */
const MOST_SWEEPS = 2;

/** For each state, a list of the states that depend on it. */
class Dependants {
  private readonly head: Int32Array;
  private readonly links = new IntList();

  constructor(size: number) {
    this.head = new Int32Array(size);
    this.links.length = 2;
  }

  add(state: number, dependant: number): void {
    this.links.push(dependant);
    this.links.push(this.head[state]);
    this.head[state] = this.links.length - 2;
  }

  has(state: number): boolean {
    return this.head[state] !== 0;
  }

  each(state: number, visit: (dependant: number) => void): void {
    for (let link = this.head[state]; link !== 0; link = this.links.items[link + 1]) visit(this.links.items[link]);
  }
}

class Region {
  readonly standing: Uint8Array;
  /** The count of the states that are not exposing, and have been found weakly exposing. */
  lostCount = 0;
  private readonly inserters: Dependants;
  private readonly doubted = new IntList();
  private readonly lost = new IntList();
  /** For each state, the waiting states that have a reply into it. The index is built only if the sweeps do not suffice. */
  private waiters: Dependants | undefined;

  constructor(
    private readonly structure: AttackStructure,
    /** The bits of `kind` that make a state count as safe and able to wait, whatever its arcs. */
    private readonly pinned: number,
  ) {
    const { size, kind } = structure;
    const standing = new Uint8Array(size);
    this.standing = standing;
    this.inserters = new Dependants(size);
    for (let state = 0; state < size; state++)
      standing[state] = (kind[state] & (EXPOSING | pinned)) === EXPOSING ? WEAKLY_EXPOSING : CAN_WAIT;
    this.decide();
  }

  private decide(): void {
    if (this.structure.exposing === 0) return;
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      const before = this.lostCount;
      this.sweep();
      while (this.lost.length > 0) this.inserters.each(this.lost.pop(), this.doubt);
      this.resolveDoubts();
      if (this.lostCount === before) return;
    }
    const waiters = this.indexWaiters();
    const review = (state: number): void => this.review(state);
    this.sweep();
    do {
      while (this.lost.length > 0) {
        const state = this.lost.pop();
        waiters.each(state, review);
        this.inserters.each(state, this.doubt);
      }
      this.resolveDoubts();
    } while (this.lost.length > 0);
  }

  private sweep(): void {
    const { size, offset, target } = this.structure;
    const { standing } = this;
    for (let state = size - 1; state >= 0; state--) {
      if (standing[state] !== CAN_WAIT) continue;
      let arc = offset[state];
      const end = offset[state + 1];
      while (arc < end && standing[target[arc]] !== WEAKLY_EXPOSING) arc++;
      if (arc < end) this.review(state);
    }
  }

  private indexWaiters(): Dependants {
    const { size, offset, target, label } = this.structure;
    this.waiters = new Dependants(size);
    for (let state = 0; state < size; state++) {
      if (this.standing[state] !== CAN_WAIT) continue;
      for (let arc = offset[state]; arc < offset[state + 1]; arc++) {
        if (isFreeReply(label[arc] & 7)) this.waiters.add(target[arc], state);
      }
    }
    return this.waiters;
  }

  private canWait(state: number): boolean {
    const { offset, target, label, holdable } = this.structure;
    const { standing } = this;
    for (let arc = offset[state], end = offset[state + 1]; arc < end; arc++) {
      if (standing[target[arc]] !== WEAKLY_EXPOSING || (label[arc] & 7) !== PASS || holdable[label[arc] >> 3] === 1)
        continue;
      do {
        if (++arc === end || ((label[arc] & 7) !== ERASE && (label[arc] & 7) !== REPLACE)) return false;
      } while (standing[target[arc]] === WEAKLY_EXPOSING);
    }
    return true;
  }

  private review(state: number): void {
    const { standing } = this;
    const { offset, target, label, kind, isInterruptible } = this.structure;
    if (standing[state] !== CAN_WAIT || (kind[state] & this.pinned) !== 0 || this.canWait(state)) return;
    let hasWayOut = false;
    for (let arc = offset[state + 1] - 1; arc >= offset[state] && (label[arc] & 7) === INSERT; arc--) {
      if (standing[target[arc]] === WEAKLY_EXPOSING) continue;
      this.inserters.add(target[arc], state);
      hasWayOut = true;
    }
    standing[state] = PREEMPTING;
    if (hasWayOut && !isInterruptible) this.doubt(state);
    else this.lose(state);
  }

  private readonly doubt = (state: number): void => {
    if (this.standing[state] !== PREEMPTING) return;
    this.standing[state] = IN_DOUBT;
    this.doubted.push(state);
  };

  private lose(state: number): void {
    this.standing[state] = WEAKLY_EXPOSING;
    this.lostCount++;
    // Before the waiters are indexed, the sweep that follows finds them.
    if (this.waiters || this.inserters.has(state)) this.lost.push(state);
  }

  private insertsIntoSafety(state: number): boolean {
    const { offset, target, label } = this.structure;
    for (let arc = offset[state + 1] - 1; arc >= offset[state] && (label[arc] & 7) === INSERT; arc--) {
      if (this.standing[target[arc]] <= PREEMPTING) return true;
    }
    return false;
  }

  /**
   * Puts in doubt each state that inserts into one in doubt, then clears those with a path to safety. The rest only
   * cycle, and are lost.
   */
  private resolveDoubts(): void {
    const { doubted, inserters, standing } = this;
    for (let i = 0; i < doubted.length; i++) inserters.each(doubted.items[i], this.doubt);
    const cleared = new IntList();
    const clear = (state: number): void => {
      if (standing[state] !== IN_DOUBT) return;
      standing[state] = PREEMPTING;
      cleared.push(state);
    };
    for (let i = 0; i < doubted.length; i++) if (this.insertsIntoSafety(doubted.items[i])) clear(doubted.items[i]);
    while (cleared.length > 0) inserters.each(cleared.pop(), clear);
    for (let i = 0; i < doubted.length; i++) if (standing[doubted.items[i]] === IN_DOUBT) this.lose(doubted.items[i]);
    doubted.length = 0;
  }
}

/** The standing of every state, and how many are weakly exposing. */
export function standings(structure: AttackStructure): { standing: Uint8Array; weaklyExposing: number } {
  const region = new Region(structure, 0);
  return { standing: region.standing, weaklyExposing: structure.exposing + region.lostCount };
}

/** The standing of every state, if each target counts as safe and able to wait. */
export const standingsUntilDamage = (structure: AttackStructure): Uint8Array => new Region(structure, TARGET).standing;

/** An arc is usable if it joins safe states, and is an insertion or leaves a state that can wait. */
export function isUsable(structure: AttackStructure, standing: Uint8Array, state: number, arc: number): boolean {
  if (standing[state] === WEAKLY_EXPOSING || standing[structure.target[arc]] === WEAKLY_EXPOSING) return false;
  return standing[state] === CAN_WAIT || (structure.label[arc] & 7) === INSERT;
}
