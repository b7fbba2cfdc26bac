// Numbers the states of a plant with its PLCs, and keeps them packed.

import { TupleTable } from "../../../automata/tuple-table.js";
import type { Range } from "../../../model/ranges.js";
import type { Machine, State } from "../machine.js";

const MOST_PACKED_VALUES = 2 ** 30;
/** Stands before the two words of a number that does not fit into one. */
const ESCAPE = -(2 ** 31);

/** Fields with few values are packed into bits. Any other takes a word while it is a small whole number, and else three. */
export class StateTable {
  private readonly tuples = new TupleTable();
  /** For each packed field in turn: its index, its word, its shift, its mask and its least value. */
  private readonly layout: Int32Array;
  private readonly packedWords: number;
  private readonly wide: Int32Array;
  private readonly tuple: Int32Array;
  private readonly number = new Float64Array(1);
  private readonly halves = new Int32Array(this.number.buffer);

  constructor(private readonly machine: Machine) {
    const fields = machine.loop.latches.map(({ index, variable, term }) => ({ ...(variable ?? term.type), index }));
    const isPacked = ({ min, max }: Range): boolean => max - min < MOST_PACKED_VALUES;
    let [word, used] = [0, 0];
    this.layout = Int32Array.from(
      fields.filter(isPacked).flatMap(({ index, min, max }) => {
        const bits = 32 - Math.clz32(max - min);
        if (used + bits > 31) [word, used] = [word + 1, 0];
        used += bits;
        return [index, word, used - bits, 2 ** bits - 1, min];
      }),
    );
    this.packedWords = word + 1;
    this.wide = Int32Array.from(fields.flatMap((field) => (isPacked(field) ? [] : field.index)));
    this.tuple = new Int32Array(this.packedWords + 3 * this.wide.length);
  }

  numberOf(entries: State): number {
    const { layout, wide, tuple, halves } = this;
    this.machine.work += 3 + (entries.length >> 4);
    let length = this.packedWords;
    for (let word = 0; word < length; word++) tuple[word] = 0;
    for (let at = 0; at < layout.length; at += 5)
      tuple[layout[at + 1]] |= (entries[layout[at]] - layout[at + 4]) << layout[at + 2];
    for (let at = 0; at < wide.length; at++) {
      const value = entries[wide[at]];
      if ((value | 0) === value && value !== ESCAPE) tuple[length++] = value;
      else {
        this.number[0] = value;
        // NaN has many patterns of bits.
        if (Number.isNaN(value)) halves.fill(-1);
        tuple[length++] = ESCAPE;
        tuple[length++] = halves[0];
        tuple[length++] = halves[1];
      }
    }
    return this.tuples.intern(tuple, length);
  }

  stateOf(state: number): State {
    const entries = this.machine.initial.slice();
    const { layout, wide, halves } = this;
    const { data } = this.tuples;
    const start = this.tuples.start[state];
    for (let at = 0; at < layout.length; at += 5)
      entries[layout[at]] = ((data[start + layout[at + 1]] >>> layout[at + 2]) & layout[at + 3]) + layout[at + 4];
    for (let at = 0, word = start + this.packedWords; at < wide.length; at++) {
      if (data[word++] !== ESCAPE) entries[wide[at]] = data[word - 1];
      else {
        halves[0] = data[word++];
        halves[1] = data[word++];
        entries[wide[at]] = this.number[0];
      }
    }
    return entries;
  }
}
