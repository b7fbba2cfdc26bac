// Builds the attack structure A = Obs_att(G) ‖ S_Pa: every pair (true estimate, supervisor's state) that some attack
// reaches. Linear in its arcs, of which there can be 2^(2|G|) times the number of events.

import { components, type Digraph, reversed } from "../../automata/digraph.js";
import { PairTable } from "../../automata/pair-table.js";
import { flagsOf, grown, type Labels, labelArray } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import type { Attacker } from "../../scenario/scenario.js";
import { ENABLE, ENABLE_ERASE, ERASE, INSERT, PASS, REPLACE, STALL, STALL_ERASE } from "../actions.js";
import {
  COUNTED_BOUNDS,
  COUNTER_BITS,
  type CountedBound,
  CounterLimitError,
  holdableEvents,
  MOST_COUNTED,
  replacementsOf,
  stallableEvents,
} from "../powers.js";
import type { CommandCheck } from "./forcing.js";
import type { Plant } from "./plant.js";
import { type AttackStructure, classifyPlaces, usedOf } from "./structure.js";
import type { Supervisor } from "./supervisor.js";

// What the pending commands do to the events that are not forced.
const [FREE, HELD, STALLED] = [0, 1, 2];

/** Writes the rows of A for an attacker with no bounds. The target of an arc is a number in `pairs`. */
class Builder {
  readonly pairs: PairTable;
  /** The pair for each start of the closed loop. */
  readonly starts: readonly number[];
  offset: Int32Array = new Int32Array(256);
  target: Int32Array = new Int32Array(256);
  label: Labels;
  private readonly insertable: Int32Array;
  private readonly stallable: Uint8Array;
  private readonly erasable: Uint8Array;
  private readonly enableable: Uint8Array;
  private readonly replaceable: Uint8Array;
  private readonly replacements: AttackStructure["replacements"];
  private readonly longestRow: number;
  /** The supervisor's state after reading each event. Between rows, every entry is the alarm. */
  private readonly afterReading: Int32Array;
  private readonly checkCommands: CommandCheck | undefined;
  private readonly hasAlarm: boolean;

  constructor(
    private readonly plant: Plant,
    private readonly supervisor: Supervisor,
    attacker: Attacker,
  ) {
    const eventCount = plant.events.names.length;
    const { monitored } = supervisor;
    this.checkCommands = monitored.checkCommands;
    this.hasAlarm = monitored === supervisor;
    this.pairs = this.hasAlarm ? new PairTable(plant.observer.size, supervisor.size + 1) : new PairTable();
    this.starts = monitored.starts.map(({ state }) =>
      this.pairs.intern(monitored.belief(state), supervisor.stateAt(state)),
    );
    this.label = labelArray(eventCount * 8, this.target.length);
    this.insertable = Int32Array.from(attacker.insert);
    this.stallable = stallableEvents(attacker, eventCount);
    this.erasable = flagsOf(attacker.erase, eventCount);
    this.enableable = flagsOf(attacker.enable, eventCount);
    this.replacements = replacementsOf(attacker);
    this.replaceable = flagsOf(this.replacements.keys(), eventCount);
    this.longestRow = 3 * eventCount + (attacker.replace?.length ?? 0);
    this.afterReading = new Int32Array(eventCount).fill(supervisor.alarm);
  }

  /** Writes the arcs of a pair as the row of `place`, which must be the next. */
  writeRow(place: number, pair: number): void {
    if (place + 2 > this.offset.length) this.offset = grown(this.offset, place + 2);
    const y = this.pairs.right[pair];
    const first = this.offset[place];
    this.offset[place + 1] = y === this.supervisor.alarm ? first : this.writeArcs(this.pairs.left[pair], y, first);
  }

  /** Writes the arcs out of estimate `b` and supervisor state `y` from `first` on, and returns where they end. */
  private writeArcs(b: number, y: number, first: number): number {
    const { pairs, supervisor, afterReading, erasable, enableable, replaceable, insertable } = this;
    const { observer } = this.plant;
    if (first + this.longestRow > this.target.length) {
      this.target = grown(this.target, first + this.longestRow);
      this.label = grown(this.label, this.target.length);
    }
    observer.expand(b);
    supervisor.expand(y);
    const { target, label } = this;
    const { event: possibleEvent, target: nextEstimate } = observer.rows;
    const { event: expectedEvent, target: nextState } = supervisor.rows;
    const { alarm } = supervisor;
    const expectedStart = supervisor.rows.start(y);
    const expectedEnd = supervisor.rows.end(y);
    for (let i = expectedStart; i < expectedEnd; i++) afterReading[expectedEvent[i]] = nextState[i];

    const unexpected = this.hasAlarm ? alarm : y;
    const hold = this.checkCommands === undefined ? FREE : this.holdOf(this.checkCommands(b), y);
    let arc = first;
    for (let i = observer.rows.start(b), end = observer.rows.end(b); i < end; i++) {
      const event = possibleEvent[i];
      const isHeld = hold !== FREE && this.plant.events.forced[event] === 0;
      if (isHeld && hold === HELD) continue;
      const read = afterReading[event];
      const disabled = read === alarm && supervisor.disables(y, event);
      if (disabled && enableable[event] === 0) continue;
      target[arc] = pairs.intern(nextEstimate[i], read === alarm ? unexpected : read);
      label[arc++] = (event << 3) | (disabled ? ENABLE : isHeld ? STALL : PASS);
      if (erasable[event] === 1) {
        target[arc] = pairs.intern(nextEstimate[i], y);
        label[arc++] = (event << 3) | (disabled ? ENABLE_ERASE : isHeld ? STALL_ERASE : ERASE);
      }
      if (replaceable[event] === 0 || disabled || isHeld) continue;
      for (const reading of this.replacements.get(event) ?? []) {
        const misled = afterReading[reading];
        target[arc] = pairs.intern(nextEstimate[i], misled === alarm ? unexpected : misled);
        label[arc++] = (event << 3) | REPLACE;
      }
    }
    for (let i = 0; i < insertable.length; i++) {
      const event = insertable[i];
      const read = afterReading[event];
      if (read === alarm && enableable[event] === 0 && supervisor.disables(y, event)) continue;
      target[arc] = pairs.intern(b, read === alarm ? unexpected : read);
      label[arc++] = (event << 3) | INSERT;
    }

    for (let i = expectedStart; i < expectedEnd; i++) afterReading[expectedEvent[i]] = alarm;
    return arc;
  }

  private holdOf(commands: readonly number[], y: number): number {
    const pending = commands.filter((event) => !this.supervisor.disables(y, event));
    if (pending.length === 0) return FREE;
    return pending.every((event) => this.stallable[event] === 1) ? STALLED : HELD;
  }
}

const STAGE = "the attack structure";

/** The parts of A that depend on whether the attacker is bounded. */
type Places = Digraph &
  Pick<AttackStructure, "initialCount" | "startPlaces" | "estimate" | "supervisorState" | "label" | "counters">;

function unboundedPlaces(builder: Builder, budget: Budget): Places {
  const { pairs, starts: startPlaces } = builder;
  const initialCount = pairs.size;
  for (let place = 0; place < pairs.size; place++) {
    budget.charge(STAGE, place + 1);
    builder.writeRow(place, place);
  }
  const { offset, target, label } = builder;
  const { size, left: estimate, right: supervisorState } = pairs;
  return { size, initialCount, startPlaces, estimate, supervisorState, offset, target, label };
}

/** The counters after an action, or -1 if the attacker cannot pay for it. */
function countersAfter(counters: number, action: number, { budget, burst }: Attacker): number {
  const spent = usedOf(counters, "budget") + Number(budget !== undefined && action !== PASS);
  const run = burst !== undefined && action === INSERT ? usedOf(counters, "burst") + 1 : 0;
  return spent > (budget ?? 0) || run > (burst ?? 0) ? -1 : (spent << COUNTER_BITS) | run;
}

/** A for an attacker with a budget or a burst: each place pairs one of the unbounded attacker's with the counters. */
function boundedPlaces(builder: Builder, attacker: Attacker, alarm: number, budget: Budget): Places {
  const { pairs } = builder;
  const places = new PairTable();
  const startPlaces = builder.starts.map((pair) => places.intern(pair, 0));
  const initialCount = places.size;
  for (let place = 0; place < places.size; place++) {
    budget.charge(STAGE, place + 1);
    const counters = places.right[place];
    for (const name of COUNTED_BOUNDS) if (usedOf(counters, name) > MOST_COUNTED) throw new CounterLimitError(name);
    builder.writeRow(place, places.left[place]);
    // Keeps the arcs that the attacker can pay for, and turns their targets from pairs into places.
    const { offset, target, label } = builder;
    let kept = offset[place];
    for (let arc = kept; arc < offset[place + 1]; arc++) {
      const after = countersAfter(counters, label[arc] & 7, attacker);
      if (after < 0) continue;
      target[kept] = places.intern(target[arc], pairs.right[target[arc]] === alarm ? 0 : after);
      label[kept++] = label[arc];
    }
    offset[place + 1] = kept;
  }
  const { offset, target, label } = builder;
  const { size, left: pairOf, right: counters } = places;
  const estimate = pairOf.subarray(0, size).map((pair) => pairs.left[pair]);
  const supervisorState = pairOf.subarray(0, size).map((pair) => pairs.right[pair]);
  return { size, initialCount, startPlaces, estimate, supervisorState, offset, target, label, counters };
}

/** Whether a counter can grow for ever: an arc that adds to it lies on a cycle of arcs that do not reset it. */
function growsForEver(places: Places, name: CountedBound): boolean {
  const { size, offset, target, label } = places;
  const adds = (arc: number): boolean => (name === "budget" ? (label[arc] & 7) !== PASS : (label[arc] & 7) === INSERT);
  const keeping = reversed(places, (_, arc) => name === "budget" || adds(arc));
  const { component } = components(keeping, new Uint8Array(size).fill(1));
  for (let place = 0; place < size; place++) {
    for (let arc = offset[place]; arc < offset[place + 1]; arc++)
      if (adds(arc) && component[target[arc]] === component[place]) return true;
  }
  return false;
}

function placesOf(plant: Plant, supervisor: Supervisor, attacker: Attacker, budget: Budget): Places {
  if (attacker.budget === undefined && attacker.burst === undefined)
    return unboundedPlaces(new Builder(plant, supervisor, attacker), budget);
  // A bound past MOST_COUNTED is left out first. That A is small, and a cycle in it shows that the counter overflows.
  const huge = attacker.budget === undefined ? "burst" : "budget";
  if ((attacker[huge] ?? 0) > MOST_COUNTED) {
    const free = placesOf(plant, supervisor, { ...attacker, [huge]: undefined }, budget);
    if (growsForEver(free, huge)) throw new CounterLimitError(huge);
  }
  return boundedPlaces(new Builder(plant, supervisor, attacker), attacker, supervisor.alarm, budget);
}

/** Builds A. It refuses a scenario in which A reaches a requirement's choice of edges. */
export function buildAttackStructure(
  plant: Plant,
  supervisor: Supervisor,
  attacker: Attacker,
  budget: Budget,
): AttackStructure {
  const places = placesOf(plant, supervisor, attacker, budget);
  const { checkEstimate, checkOwn } = supervisor.monitored;
  // With a monitor the supervisor stays in Y, whose states are checked already.
  const checkChoice = supervisor === supervisor.monitored ? undefined : checkOwn;
  for (let place = 0; (checkEstimate || checkChoice) && place < places.size; place++) {
    checkEstimate?.(places.estimate[place]);
    checkChoice?.(places.supervisorState[place]);
  }
  return {
    ...places,
    ...classifyPlaces(places, plant, supervisor.alarm),
    holdable: holdableEvents({ events: plant.events, attacker }),
    replacements: replacementsOf(attacker),
    isInterruptible: attacker.interruptible === true,
  };
}
