// The weakly exposing region: the states of A from which the plant can force the alarm.
//
// A state *can wait* in a set if each of its pass arcs, or the erase arc beside it, leads into the set. *Safe* is the
// greatest set of non-exposing states in which insertions lead from every state to one that can wait. An event that the
// attacker can hold back does not count, and for an interruptible attacker no insertion does.
//
// One sweep, from the last state to the first, settles most structures. What it leaves goes to a worklist, which
// looks at a state again only when a successor has changed. That is linear in the arcs, except that the insertions
// of a preempting state are checked again whenever a state behind them stops waiting.
import { IntList } from "../../base/arrays.js";
import { ERASE, INSERT, PASS } from "../actions.js";
import { CAN_WAIT, PREEMPTING, WEAKLY_EXPOSING } from "../arena.js";
import { type AttackStructure, EXPOSING, TARGET } from "./structure.js";

/** Preempting, unless its insertions turn out to have no end. */
const IN_DOUBT = 3;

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

  each(state: number, visit: (dependant: number) => void): void {
    for (let link = this.head[state]; link !== 0; link = this.links.items[link + 1]) visit(this.links.items[link]);
  }
}

class Region {
  readonly standing: Uint8Array;
  private readonly inserters: Dependants;
  private readonly doubted = new IntList();
  private readonly lost = new IntList();
  /** Those that wait on each state. Built when a state is first lost, and only for the states still safe by then. */
  private waiters: Dependants | undefined;
  private needsWaiters = false;

  constructor(
    private readonly structure: AttackStructure,
    private readonly pinned: number,
  ) {
    const { size, kind } = structure;
    const standing = new Uint8Array(size);
    this.standing = standing;
    this.inserters = new Dependants(size);
    for (let state = 0; state < size; state++)
      standing[state] = (kind[state] & (EXPOSING | pinned)) === EXPOSING ? WEAKLY_EXPOSING : CAN_WAIT;
  }

  settle(): void {
    if (this.structure.exposing === 0) return;
    this.sweep();
    this.resolveDoubts();
    if (!this.needsWaiters) return;
    const waiters = this.indexWaiters();
    this.sweep();
    do {
      while (this.lost.length > 0) {
        const state = this.lost.pop();
        waiters.each(state, this.review);
        this.inserters.each(state, this.doubt);
      }
      this.resolveDoubts();
    } while (this.lost.length > 0);
  }

  private sweep(): void {
    for (let state = this.structure.size - 1; state >= 0; state--) this.review(state);
  }

  private indexWaiters(): Dependants {
    const { size, offset, target, label } = this.structure;
    this.waiters = new Dependants(size);
    for (let state = 0; state < size; state++) {
      if (this.standing[state] !== CAN_WAIT) continue;
      for (let arc = offset[state]; arc < offset[state + 1]; arc++) {
        if ((label[arc] & 7) <= ERASE) this.waiters.add(target[arc], state);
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
      if (arc + 1 === end || (label[arc + 1] & 7) !== ERASE || standing[target[arc + 1]] === WEAKLY_EXPOSING)
        return false;
    }
    return true;
  }

  private readonly review = (state: number): void => {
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
  };

  private readonly doubt = (state: number): void => {
    if (this.standing[state] !== PREEMPTING) return;
    this.standing[state] = IN_DOUBT;
    this.doubted.push(state);
  };

  private lose(state: number): void {
    this.standing[state] = WEAKLY_EXPOSING;
    this.needsWaiters = true;
    // Before the waiters are indexed, the sweep that follows stands in for the list.
    if (this.waiters) this.lost.push(state);
  }

  private insertsIntoSafety(state: number): boolean {
    const { offset, target, label } = this.structure;
    for (let arc = offset[state + 1] - 1; arc >= offset[state] && (label[arc] & 7) === INSERT; arc--) {
      if (this.standing[target[arc]] <= PREEMPTING) return true;
    }
    return false;
  }

  /** Doubt spreads back along insertions, and so does its removal. What stays in doubt has only cycles to offer. */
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

/** The standing of every state. With `untilDamage`, every target counts as safe and able to wait. */
export function standings(structure: AttackStructure, untilDamage = false): Uint8Array {
  const region = new Region(structure, untilDamage ? TARGET : 0);
  region.settle();
  return region.standing;
}

/** An arc is usable if it joins safe states, and is an insertion or leaves a state that can wait. */
export function isUsable(structure: AttackStructure, standing: Uint8Array, state: number, arc: number): boolean {
  if (standing[state] === WEAKLY_EXPOSING || standing[structure.target[arc]] === WEAKLY_EXPOSING) return false;
  return standing[state] === CAN_WAIT || (structure.label[arc] & 7) === INSERT;
}
