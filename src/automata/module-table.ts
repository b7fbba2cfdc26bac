import type { Module } from "./automaton.js";

/** The most values that a word may have, so that V8 keeps it as an unboxed integer. */
const WORD_RANGE = 2 ** 30;

/**
 * The modules' transitions in flat arrays. A tuple of their states is packed into words as a mixed-radix number, so
 * taking an arc is one addition. The first module that has an event in its alphabet *leads* it; the others *follow*.
 */
export class ModuleTable {
  /** Words in a tuple, and how many values the last of them can have. */
  readonly width: number;
  readonly range: number;
  // By module.
  readonly word: Int32Array;
  readonly stride: Int32Array;
  readonly firstRow: Int32Array;
  /** 1 over the stride, and 1 over the stride times the count of states. */
  private readonly perStride: Float64Array;
  private readonly perPeriod: Float64Array;
  // By row, which is a state of a module. The arcs that it leads come first; each part is sorted by event.
  readonly start: Int32Array;
  readonly followedStart: Int32Array;
  // By arc.
  readonly event: Int32Array;
  /** What taking the arc adds to its module's word. */
  readonly change: Int32Array;
  readonly weight: Float64Array;
  /** Whether another module has its event too. */
  readonly isShared: Uint8Array;
  /** The modules that have event e are `owners` from `ownersStart[e]` up to `ownersStart[e + 1]`. */
  readonly ownersStart: Int32Array;
  readonly owners: Int32Array;

  constructor(modules: readonly Module[], eventCount: number) {
    const ownersOf = Array.from({ length: eventCount }, (): number[] => []);
    this.word = new Int32Array(modules.length);
    this.stride = new Int32Array(modules.length);
    this.firstRow = new Int32Array(modules.length + 1);
    let [word, range] = [0, 1];
    modules.forEach(({ states, alphabet }, m) => {
      if (range * states.length > WORD_RANGE) [word, range] = [word + 1, 1];
      [this.word[m], this.stride[m]] = [word, range];
      range *= states.length;
      this.firstRow[m + 1] = this.firstRow[m] + states.length;
      for (const event of alphabet) ownersOf[event].push(m);
    });
    this.perStride = Float64Array.from(this.stride, (stride) => 1 / stride);
    this.perPeriod = Float64Array.from(this.stride, (stride, m) => 1 / (stride * modules[m].states.length));
    [this.width, this.range] = [word + 1, range];
    this.owners = Int32Array.from(ownersOf.flat());
    this.ownersStart = new Int32Array(eventCount + 1);
    for (let event = 0; event < eventCount; event++) {
      this.ownersStart[event + 1] = this.ownersStart[event] + ownersOf[event].length;
    }

    const arcCount = modules.reduce((sum, module) => sum + module.transitions.length, 0);
    this.start = new Int32Array(this.firstRow[modules.length] + 1);
    this.followedStart = new Int32Array(this.start.length);
    this.event = new Int32Array(arcCount);
    this.change = new Int32Array(arcCount);
    this.weight = new Float64Array(arcCount);
    this.isShared = new Uint8Array(arcCount);
    let arc = 0;
    modules.forEach((module, m) => {
      const rank = (event: number): number => (ownersOf[event][0] === m ? event : eventCount + event);
      const sorted = module.transitions.toSorted((a, b) => a.from - b.from || rank(a.event) - rank(b.event));
      let next = 0;
      for (let state = 0, row = this.firstRow[m]; state < module.states.length; state++, row++) {
        this.followedStart[row] = arc;
        for (; next < sorted.length && sorted[next].from === state; next++, arc++) {
          this.event[arc] = sorted[next].event;
          this.change[arc] = (sorted[next].to - state) * this.stride[m];
          this.weight[arc] = sorted[next].weight;
          this.isShared[arc] = Number(ownersOf[sorted[next].event].length > 1);
          if (rank(sorted[next].event) < eventCount) this.followedStart[row] = arc + 1;
        }
        this.start[row + 1] = arc;
      }
    });
  }

  /** The state of `module` in the tuple that lies in `words` at `offset`. */
  read(words: Int32Array, offset: number, module: number): number {
    // Multiplying is several times as fast as dividing, and the half keeps rounding from changing the whole part.
    const value = words[offset + this.word[module]] + 0.5;
    const base = this.firstRow[module + 1] - this.firstRow[module];
    return ((value * this.perStride[module]) | 0) - base * ((value * this.perPeriod[module]) | 0);
  }
}
