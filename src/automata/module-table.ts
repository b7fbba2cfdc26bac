import type { Module } from "./automaton.js";

/**
 * Modules in flat arrays, and the layout of a tuple of their states: a bit field for each, packed into words.
 * The first module that has an event in its alphabet *leads* it; the others *follow*.
 */
export class ModuleTable {
  /** Words in a tuple, and the bits used of the last one. */
  readonly width: number;
  readonly bits: number;
  // By module.
  readonly word: Int32Array;
  readonly shift: Int32Array;
  readonly mask: Int32Array;
  readonly firstRow: Int32Array;
  // By row, which is a state of a module. The arcs that it leads come first; each part is sorted by event.
  readonly start: Int32Array;
  readonly followedStart: Int32Array;
  // By arc.
  readonly event: Int32Array;
  readonly to: Int32Array;
  readonly weight: Float64Array;
  /** The modules that have event e are `owners` from `ownersStart[e]` up to `ownersStart[e + 1]`. */
  readonly ownersStart: Int32Array;
  readonly owners: Int32Array;

  constructor(modules: readonly Module[], eventCount: number) {
    const ownersOf = Array.from({ length: eventCount }, (): number[] => []);
    this.word = new Int32Array(modules.length);
    this.shift = new Int32Array(modules.length);
    this.mask = new Int32Array(modules.length);
    this.firstRow = new Int32Array(modules.length + 1);
    let [word, used] = [0, 0];
    modules.forEach((module, m) => {
      const bits = 32 - Math.clz32(module.states.length - 1);
      if (used + bits > 30) [word, used] = [word + 1, 0];
      [this.word[m], this.shift[m], this.mask[m]] = [word, used, (1 << bits) - 1];
      used += bits;
      this.firstRow[m + 1] = this.firstRow[m] + module.states.length;
      for (const event of module.alphabet) ownersOf[event].push(m);
    });
    [this.width, this.bits] = [word + 1, used];
    this.owners = Int32Array.from(ownersOf.flat());
    this.ownersStart = new Int32Array(eventCount + 1);
    for (let event = 0; event < eventCount; event++) {
      this.ownersStart[event + 1] = this.ownersStart[event] + ownersOf[event].length;
    }

    const arcCount = modules.reduce((sum, module) => sum + module.transitions.length, 0);
    this.start = new Int32Array(this.firstRow[modules.length] + 1);
    this.followedStart = new Int32Array(this.start.length);
    this.event = new Int32Array(arcCount);
    this.to = new Int32Array(arcCount);
    this.weight = new Float64Array(arcCount);
    let arc = 0;
    modules.forEach((module, m) => {
      const rank = (event: number): number => (ownersOf[event][0] === m ? event : eventCount + event);
      const sorted = module.transitions.toSorted((a, b) => a.from - b.from || rank(a.event) - rank(b.event));
      let next = 0;
      for (let state = 0, row = this.firstRow[m]; state < module.states.length; state++, row++) {
        this.followedStart[row] = arc;
        for (; next < sorted.length && sorted[next].from === state; next++, arc++) {
          this.event[arc] = sorted[next].event;
          this.to[arc] = sorted[next].to;
          this.weight[arc] = sorted[next].weight;
          if (rank(sorted[next].event) < eventCount) this.followedStart[row] = arc + 1;
        }
        this.start[row + 1] = arc;
      }
    });
  }

  /** The state of `module` in the tuple that lies in `words` at `offset`. */
  read(words: Int32Array, offset: number, module: number): number {
    return (words[offset + this.word[module]] >> this.shift[module]) & this.mask[module];
  }

  write(tuple: Int32Array, module: number, state: number): void {
    const shift = this.shift[module];
    tuple[this.word[module]] = (tuple[this.word[module]] & ~(this.mask[module] << shift)) | (state << shift);
  }
}
