import { PairTable } from "../../automata/pair-table.js";
import type { Picks } from "../program-view.js";

/** The number of the empty set of picks. */
export const HONEST = 0;

/** Numbers the sets of picks. Each is a smaller set with one more forged signal. */
export class PickTable {
  private readonly pairs = new PairTable();
  private readonly forgeries: (readonly [signal: number, value: number])[] = [];
  private readonly codes: Map<number, number>[] = [];
  private readonly sizes = [0];

  /** The picks with one more, of a signal that they do not have. */
  extend(picks: number, signal: number, value: number): number {
    this.codes[signal] ??= new Map();
    const code = this.codes[signal].get(value) ?? this.forgeries.push([signal, value]) - 1;
    this.codes[signal].set(value, code);
    const extended = this.pairs.intern(picks, code) + 1;
    this.sizes[extended] = this.sizes[picks] + 1;
    return extended;
  }

  numberOf(picks: Picks): number {
    return [...picks].reduce((number, [signal, value]) => this.extend(number, signal, value), HONEST);
  }

  /** How many signals they forge. */
  size(picks: number): number {
    return this.sizes[picks];
  }

  each(picks: number, visit: (signal: number, value: number) => void): void {
    for (let rest = picks; rest !== HONEST; rest = this.pairs.left[rest - 1]) {
      const [signal, value] = this.forgeries[this.pairs.right[rest - 1]];
      visit(signal, value);
    }
  }

  /** The forged values, in the order of the signals. */
  picksOf(picks: number): Picks {
    const entries: [number, number][] = [];
    this.each(picks, (signal, value) => entries.push([signal, value]));
    return new Map(entries.sort(([a], [b]) => a - b));
  }
}
