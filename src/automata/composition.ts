import type { Budget } from "../base/budget.js";
import { InputError } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { Module } from "./automaton.js";
import { ModuleTable } from "./module-table.js";
import { type LazyGraph, Rows } from "./rows.js";
import { RunTable } from "./run-table.js";

const MOST_DIRECT_BITS = 24;

/**
 * The parallel composition of modules: an event occurs when every module that has it can take it.
 * It can be exponential in the number of modules, so a state is built only when a neighbour is expanded.
 * Within a row, the arcs of one event are adjacent.
 */
export class Composition implements LazyGraph {
  readonly rows: Rows;
  readonly initial: readonly number[];
  private readonly table: ModuleTable;
  private readonly tuples = new RunTable();
  /** State + 1 by tuple, where a tuple is short enough to be an index. */
  private readonly direct: Int32Array | undefined;
  private readonly next: Int32Array;
  /** For each follower of the event at hand: its first arc on that event, the one in use, and the end of its row. */
  private readonly firstArc: Int32Array;
  private readonly arcInUse: Int32Array;
  private readonly rowEnd: Int32Array;

  constructor(
    readonly modules: readonly Module[],
    readonly eventCount: number,
    private readonly budget: Budget,
    private readonly stage: string,
  ) {
    this.table = new ModuleTable(modules, eventCount);
    const { width, bits, owners } = this.table;
    this.rows = new Rows(eventCount);
    this.direct = width === 1 && bits <= MOST_DIRECT_BITS ? new Int32Array(1 << bits) : undefined;
    this.next = new Int32Array(width);
    this.firstArc = new Int32Array(owners.length);
    this.arcInUse = new Int32Array(owners.length);
    this.rowEnd = new Int32Array(owners.length);
    this.initial = this.initialStates();
  }

  get size(): number {
    return this.tuples.size;
  }

  /** The state of one module in `state`. */
  part(state: number, module: number): number {
    return this.table.read(this.tuples.data, state * this.table.width, module);
  }

  name(state: number): string {
    const parts = this.modules.map((module, m) => module.states[this.part(state, m)]);
    return parts.length === 1 ? parts[0] : `(${parts.join(",")})`;
  }

  /** The product of the modules' weights for one arc out of `state`. */
  weight(state: number, arc: number): number {
    const { table } = this;
    const event = this.rows.event[arc];
    let product = 1;
    for (let owner = table.ownersStart[event]; owner < table.ownersStart[event + 1]; owner++) {
      const module = table.owners[owner];
      const to = this.part(this.rows.target[arc], module);
      let own = table.start[table.firstRow[module] + this.part(state, module)];
      while (table.event[own] !== event || table.to[own] !== to) own++;
      product *= table.weight[own];
    }
    if (product > 1e-300 && product < 1e300) return product;
    throw new InputError(`a weight out of ${quote(this.name(state))} comes to ${product}, too extreme to compute with`);
  }

  expand(state: number): void {
    if (!this.rows.has(state)) this.writeRow(state);
  }

  private writeRow(state: number): void {
    const { table, next, rows } = this;
    const offset = state * table.width;
    for (let word = 0; word < table.width; word++) next[word] = this.tuples.data[offset + word];
    for (let module = 0; module < this.modules.length; module++) {
      const from = table.read(next, 0, module);
      const row = table.firstRow[module] + from;
      for (let arc = table.start[row], end = table.followedStart[row]; arc < end; arc++) {
        const event = table.event[arc];
        table.write(next, module, table.to[arc]);
        if (table.ownersStart[event + 1] - table.ownersStart[event] === 1) rows.push(event, this.internNext());
        else this.synchronize(offset, event);
      }
      table.write(next, module, from);
    }
    rows.close(state);
  }

  /** Adds an arc for each way in which the followers of `event` can take it, and leaves `next` as it found it. */
  private synchronize(offset: number, event: number): void {
    const { table, next, firstArc, arcInUse, rowEnd } = this;
    const first = table.ownersStart[event] + 1;
    const end = table.ownersStart[event + 1];
    for (let owner = first; owner < end; owner++) {
      const row = table.firstRow[table.owners[owner]] + table.read(next, 0, table.owners[owner]);
      const last = table.start[row + 1];
      let arc = table.followedStart[row];
      while (arc < last && table.event[arc] !== event) arc++;
      if (arc === last) return;
      firstArc[owner] = arcInUse[owner] = arc;
      rowEnd[owner] = last;
    }
    // The followers' choices turn like the wheels of an odometer.
    for (let wheel = first; wheel < end; ) {
      for (let owner = first; owner < end; owner++) table.write(next, table.owners[owner], table.to[arcInUse[owner]]);
      this.rows.push(event, this.internNext());
      for (wheel = first; wheel < end; wheel++) {
        if (++arcInUse[wheel] < rowEnd[wheel] && table.event[arcInUse[wheel]] === event) break;
        arcInUse[wheel] = firstArc[wheel];
      }
    }
    for (let owner = first; owner < end; owner++) {
      table.write(next, table.owners[owner], table.read(this.tuples.data, offset, table.owners[owner]));
    }
  }

  private initialStates(): number[] {
    const states: number[] = [];
    const choice = this.modules.map(() => 0);
    for (let wheel = -1; wheel < choice.length; ) {
      for (const [m, module] of this.modules.entries()) this.table.write(this.next, m, module.initial[choice[m]]);
      states.push(this.internNext());
      for (wheel = 0; wheel < choice.length && ++choice[wheel] === this.modules[wheel].initial.length; wheel++) {
        choice[wheel] = 0;
      }
    }
    return states;
  }

  private internNext(): number {
    const { direct, next, tuples } = this;
    if (direct !== undefined && direct[next[0]] !== 0) return direct[next[0]] - 1;
    const known = tuples.size;
    const state = direct === undefined ? tuples.intern(next, next.length) : tuples.append(next, 1);
    if (direct !== undefined) direct[next[0]] = state + 1;
    if (state === known) this.budget.charge(this.stage, known + 1);
    return state;
  }
}

export function isDeterministic(module: Module): boolean {
  const pairs = new Set(module.transitions.map(({ from, event }) => `${from} ${event}`));
  return module.initial.length === 1 && pairs.size === module.transitions.length;
}
