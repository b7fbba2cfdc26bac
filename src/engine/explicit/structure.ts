// The attack structure A = Obs_att(G) ‖ S_Pa: every pair (true estimate, supervisor's state) that some attack reaches.
// Linear in its arcs, of which there can be 2^(2|G|) times the number of events.

import type { Digraph } from "../../automata/digraph.js";
import { PairTable } from "../../automata/pair-table.js";
import { flagsOf, grown, type Labels, labelArray } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import type { Attacker } from "../../scenario/scenario.js";
import { ENABLE, ENABLE_ERASE, ERASE, INSERT, PASS, STALL, STALL_ERASE } from "../actions.js";
import type { CommandCheck } from "./forcing.js";
import type { Plant } from "./plant.js";
import type { Supervisor } from "./supervisor.js";

/** The bits of a state's `kind`. */
export const TARGET = 1;
export const EXPOSING = 2;

/**
 * States are numbered breadth first from 0. In a row, the arc that lets an event through (pass, enable or stall) comes
 * right before the one that erases it, and insertions come last.
 */
export interface AttackStructure extends Digraph {
  readonly estimate: Int32Array;
  readonly supervisorState: Int32Array;
  readonly kind: Uint8Array;
  readonly label: Labels;
  readonly targets: number;
  readonly exposing: number;
}

export const eventOf = (structure: AttackStructure, arc: number): number => structure.label[arc] >> 3;
export const actionOf = (structure: AttackStructure, arc: number): number => structure.label[arc] & 7;

// What the pending commands do to the events that are not forced.
const [FREE, HELD, STALLED] = [0, 1, 2];

class Builder {
  readonly pairs: PairTable;
  offset: Int32Array = new Int32Array(256);
  kind: Uint8Array = new Uint8Array(256);
  target: Int32Array = new Int32Array(256);
  label: Labels;
  targets = 0;
  exposing = 0;
  private readonly insertable: Int32Array;
  private readonly isInsertable: Uint8Array;
  private readonly erasable: Uint8Array;
  private readonly enableable: Uint8Array;
  /** Where reading each event leads the supervisor. Between rows, every entry is the alarm. */
  private readonly afterReading: Int32Array;
  private readonly checkCommands: CommandCheck | undefined;
  private readonly hasAlarm: boolean;

  constructor(
    private readonly plant: Plant,
    private readonly supervisor: Supervisor,
    attacker: Attacker,
  ) {
    const eventCount = plant.events.names.length;
    this.checkCommands = supervisor.monitored.checkCommands;
    this.hasAlarm = supervisor.monitored === supervisor;
    this.pairs = this.hasAlarm ? new PairTable(plant.observer.size, supervisor.size + 1) : new PairTable();
    this.label = labelArray(eventCount * 8, this.target.length);
    this.insertable = Int32Array.from(attacker.insert);
    this.isInsertable = flagsOf(attacker.insert, eventCount);
    this.erasable = flagsOf(attacker.erase, eventCount);
    this.enableable = flagsOf(attacker.enable, eventCount);
    this.afterReading = new Int32Array(eventCount).fill(supervisor.alarm);
  }

  visit(state: number): void {
    if (state + 2 > this.offset.length) {
      this.offset = grown(this.offset, state + 2);
      this.kind = grown(this.kind, state + 2);
    }
    const b = this.pairs.left[state];
    const y = this.pairs.right[state];
    // V8 throws compiled code away at a branch that it has not seen taken, and the first target may come late.
    const isTarget = Number(this.plant.mayBeUnsafe(b));
    const isExposing = Number(y === this.supervisor.alarm);
    this.targets += isTarget;
    this.exposing += isExposing;
    this.kind[state] = isTarget * TARGET + isExposing * EXPOSING;
    this.offset[state + 1] = isExposing === 1 ? this.offset[state] : this.writeArcs(b, y, this.offset[state]);
  }

  /** Returns where the next row starts. */
  private writeArcs(b: number, y: number, first: number): number {
    const { pairs, supervisor, afterReading, erasable, enableable, insertable } = this;
    const { observer } = this.plant;
    if (first + 3 * afterReading.length > this.target.length) {
      this.target = grown(this.target, first + 3 * afterReading.length);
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
      if (erasable[event] === 0) continue;
      target[arc] = pairs.intern(nextEstimate[i], y);
      label[arc++] = (event << 3) | (disabled ? ENABLE_ERASE : isHeld ? STALL_ERASE : ERASE);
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
    return pending.every((event) => this.isInsertable[event] === 1) ? STALLED : HELD;
  }
}

/** The same states and arcs, with the targets that `plant` gives. */
export function retargeted(structure: AttackStructure, plant: Plant): AttackStructure {
  const kind = new Uint8Array(structure.size);
  let targets = 0;
  for (let state = 0; state < kind.length; state++) {
    kind[state] = (structure.kind[state] & EXPOSING) | (plant.mayBeUnsafe(structure.estimate[state]) ? TARGET : 0);
    targets += kind[state] & TARGET;
  }
  return { ...structure, kind, targets };
}

export function buildAttackStructure(
  plant: Plant,
  supervisor: Supervisor,
  attacker: Attacker,
  budget: Budget,
): AttackStructure {
  const builder = new Builder(plant, supervisor, attacker);
  const { pairs } = builder;
  pairs.intern(0, 0);
  for (let state = 0; state < pairs.size; state++) {
    budget.charge("the attack structure", state + 1);
    builder.visit(state);
  }
  const { offset, target, label, kind, targets, exposing } = builder;
  return {
    size: pairs.size,
    estimate: pairs.left,
    supervisorState: pairs.right,
    offset,
    target,
    label,
    kind,
    targets,
    exposing,
  };
}
