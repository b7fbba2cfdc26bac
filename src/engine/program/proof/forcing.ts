// Forces an abstract move on a concrete state that cannot make it, and notes which free latches and cut points had to
// differ from their real values. Those are blamed for the spurious move, and are the candidates for refinement.
import { type Assignment, bitOf, holds, nearestIn } from "../../../bdd/assignments.js";
import { and, andAll, or, without } from "../../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../../bdd/manager.js";
import type { Source } from "../../../circuit/sources.js";
import { type Forgery, HONEST, type Machine, type State } from "../machine.js";
import type { Abstraction, Move } from "./abstraction.js";

/** After so many forced moves in a row that blame nothing new, the rest of a path is not worth following. */
const PATIENCE = 40;

/** Thrown where an abstract path cannot be followed any further, not even by force. */
export class Astray extends Error {}

/** The greatest cost of a source that is kept as soon as it is blamed. */
export const CHEAP = 5;

/** The cost of keeping a source. A cut point costs more than any narrow latch. */
export const costOf = ({ bits, define }: Source): number => bits.length + (define ? 12 : 0);

export class Forcing {
  /** The sources that had to differ from their real values. */
  readonly blamed = new Set<Source>();
  /** Whether every move so far was a real one. */
  isReal = true;
  private readonly free: readonly Source[];
  private idleForcings = 0;

  constructor(
    private readonly abstraction: Abstraction,
    private readonly machine: Machine,
  ) {
    // The costliest get their real values first, so that the blame falls on the cheapest.
    this.free = abstraction.keepable().sort((a, b) => costOf(b) - costOf(a));
  }

  /** The values of the other bits with which a move leads from a state into a set. */
  optionsOf({ possible, functions }: Move, state: State, target: Bdd): Bdd {
    const { manager } = this.abstraction;
    const bits = this.abstraction.bitsOf(state);
    if (!bits) throw new Astray();
    const fix = (set: Bdd): Bdd => this.abstraction.fixedAt(set, state);
    const values = new Map([...functions].map(([level, value]) => [level, fix(value)]));
    const known = new Map([EMPTY, ALL].map((leaf) => [leaf, leaf]));
    function leadsInto(node: Bdd): Bdd {
      if (known.has(node)) return known.get(node) as Bdd;
      const level = manager.level(node);
      const value = values.get(level) ?? bitOf(bits as Assignment, level);
      const high = value === EMPTY ? EMPTY : and(manager, leadsInto(manager.high(node, level)), value);
      const low = value === ALL ? EMPTY : without(manager, leadsInto(manager.low(node, level)), value);
      return known.set(node, or(manager, high, low)).get(node) as Bdd;
    }
    return and(manager, fix(possible), leadsInto(target));
  }

  /**
   * Narrows `given` so that as many free sources as possible have their real values, and adds the others to
   * `differing`. With no forgery, cut points are left free, since their values may depend on it.
   */
  asReal(given: Bdd, state: State, forgery: Forgery | undefined, differing: Source[]): Bdd {
    const { manager } = this.abstraction;
    const sources = this.free.filter((source) => (source.latch || forgery) && !differing.includes(source));
    const values = sources.map((source) =>
      this.abstraction.setOfValue(source, this.machine.evaluate(source.term, state, forgery ?? HONEST)),
    );
    // Few of them differ, so they are tried in halves.
    function fixed(options: Bdd, from: number, to: number): Bdd {
      const real = and(manager, options, andAll(manager, values.slice(from, to)));
      if (real !== EMPTY || from === to) return real;
      if (to - from > 1) return fixed(fixed(options, from, (from + to) >> 1), (from + to) >> 1, to);
      differing.push(sources[from]);
      return options;
    }
    return given === EMPTY ? given : fixed(given, 0, sources.length);
  }

  /** A real successor, with the kept latches as the abstraction's move leaves them. */
  forced({ functions }: Move, options: Bdd, state: State, real: State, differing: readonly Source[]): State {
    const { abstraction } = this;
    const before = abstraction.bitsOf(state);
    const isNews = differing.some((source) => !this.blamed.has(source));
    this.isReal = false;
    for (const source of differing) this.blamed.add(source);
    this.idleForcings = isNews ? 0 : this.idleForcings + 1;
    if (!before || options === EMPTY || (this.idleForcings > PATIENCE && this.hasCheapBlame())) throw new Astray();
    const [bits, next] = [nearestIn(abstraction.manager, options, before), real.slice()];
    for (const source of abstraction.sources) {
      if (!source.latch || abstraction.roleOf(source) !== "kept") continue;
      const code = source.bits.reduceRight((high, bit) => {
        const level = abstraction.levelOf(bit);
        const value = functions.get(level);
        return 2n * high + BigInt(value === undefined ? bitOf(bits, level) : holds(abstraction.manager, value, bits));
      }, 0n);
      next[source.latch.index] = source.encoding.decode(code);
    }
    return next;
  }

  private hasCheapBlame(): boolean {
    return [...this.blamed].some((source) => costOf(source) <= CHEAP);
  }
}
