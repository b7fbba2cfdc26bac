// Forgeries as sets of an abstraction's forged bits, and the choice of a plain one from such a set.

import { and } from "../../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../../bdd/manager.js";
import { intervalFrom } from "../../../circuit/intervals.js";
import type { Source } from "../../../circuit/sources.js";
import type { Term } from "../../../circuit/terms.js";
import { type ConcreteLoop, plainestIn } from "../forgery-classes.js";
import { type Forgery, HONEST, type State } from "../machine.js";
import type { Abstraction } from "./abstraction.js";

export class ForgerySets {
  /** The last forgery that was needed. It is tried again before any other. */
  previous: Forgery;

  constructor(
    private readonly abstraction: Abstraction,
    private readonly concrete: ConcreteLoop,
  ) {
    this.previous = this.leastForgery(concrete.machine.initial);
  }

  /** No forgery at all or, for an attacker that must always forge, its fixed values or else the true ones. */
  leastForgery(state: State): Forgery {
    const { machine, classes } = this.concrete;
    const { signals, isRelentless, values } = machine.plc.forger;
    return isRelentless ? classes.forgery(values ?? signals.map((at) => [at, machine.truthOf(state, at)])) : HONEST;
  }

  /**
   * The set in which a variable of a forgery has a value. It is `ALL` if the abstraction does not read the variable.
   */
  private setOfVariable(term: Term, value: number): Bdd {
    const source = this.abstraction.sources.find((one) => one.term === term);
    return source ? this.abstraction.setOfValue(source, value) : ALL;
  }

  setOfForgery({ values, stored }: Forgery): Bdd {
    const { plc, loop } = this.concrete.machine;
    return plc.forger.signals.reduce((set, at) => {
      const { isForged, isStored, value } = loop.forgeries[at];
      const parts = [
        this.setOfVariable(isForged, Number(values.has(at))),
        this.setOfVariable(isStored, Number(stored.includes(at))),
        values.has(at) ? this.setOfVariable(value, values.get(at) as number) : ALL,
      ];
      return parts.reduce((a, b) => and(this.abstraction.manager, a, b), set);
    }, ALL);
  }

  /** The forgery in a set that forges least. A number keeps its last value if it can, and else stays near that. */
  forgeryIn(given: Bdd, state: State): Forgery {
    const { manager } = this.abstraction;
    const { machine, classes } = this.concrete;
    const { signals, isRelentless, values: only } = machine.plc.forger;
    let options = given;
    const takes = (set: Bdd): boolean => {
      const narrowed = and(manager, options, set);
      options = narrowed === EMPTY ? options : narrowed;
      return narrowed !== EMPTY;
    };
    const { forgeries } = machine.loop;
    const isNeeded = (flag: Term): boolean => !takes(this.setOfVariable(flag, 0));
    const forged = signals.filter((at) => isRelentless || isNeeded(forgeries[at].isForged));
    const stored = forged.filter((at) => isNeeded(forgeries[at].isStored));
    const values = forged.map((at): [number, number] => {
      const source = this.abstraction.sources.find(({ term }) => term === forgeries[at].value);
      const near = only?.get(at) ?? this.previous.values.get(at) ?? machine.truthOf(state, at);
      if (!source) return [at, only || isRelentless ? near : classes.usualValues(at)[0]];
      const { suggested } = machine.loop.scenario.program.signals[at];
      const wanted = [near, ...suggested].find((value) => takes(this.abstraction.setOfValue(source, value)));
      if (wanted !== undefined) return [at, wanted];
      const nearest = this.nearestValue(options, source, near);
      const beyond = nearest < near ? intervalFrom(nearest - 1, nearest) : intervalFrom(nearest, nearest + 1);
      const plain = [plainestIn(beyond, near, source.encoding), nearest];
      return [at, plain.find((value) => takes(this.abstraction.setOfValue(source, value))) ?? nearest];
    });
    const forgery = classes.forgery(values, stored);
    if (forgery !== HONEST) this.previous = forgery;
    return forgery;
  }

  /** A value of a source in a set that shares as many leading bits with `near` as any, and is the nearest of those. */
  private nearestValue(given: Bdd, { bits, encoding }: Source, near: number): number {
    const { manager } = this.abstraction;
    const wanted = encoding.encode(near) ?? (near < encoding.decode(0n) ? 0n : encoding.last);
    let [options, code, leaning] = [given, 0n, -1];
    for (let at = bits.length - 1; at >= 0; at--) {
      const level = this.abstraction.levelOf(bits[at]);
      let bit = leaning < 0 ? Number((wanted >> BigInt(at)) & 1n) : leaning;
      if (and(manager, options, manager.literal(level, bit)) === EMPTY)
        [leaning, bit] = [leaning < 0 ? bit : leaning, 1 - bit];
      [options, code] = [and(manager, options, manager.literal(level, bit)), 2n * code + BigInt(bit)];
    }
    return encoding.decode(code);
  }
}
