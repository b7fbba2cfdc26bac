// The closed loop of a plant and its PLCs, specialized to one attacker. Constant propagation removes the forgeries of
// the signals that it has not compromised, and a value analysis then bounds each latch.
import { gcd, groupedBy, range } from "../base/arrays.js";
import { cached } from "../base/cached.js";
import type { DataType } from "../plc/data-types.js";
import { bandEncoding, type Encoding, encodingOf } from "./encoding.js";
import type { Latch, LoopTimer, PlcLoop } from "./plc-loop.js";
import { isComparison, isReal, isTruth, subterms, type Term } from "./terms.js";
import {
  type Evolution,
  inFull,
  listedSet,
  multiples,
  unionOfSets,
  ValueAnalysis,
  type ValueSet,
} from "./value-sets.js";

const MOST_WHOLE_READINGS = 4096;

/** An attacker: the signals that it forges, and any restriction on how. */
export interface Forger {
  /** The positions of the signals that it has compromised, ascending. */
  readonly signals: readonly number[];
  /** Whether it forges all of them in every scan, with no regard to their limits. */
  readonly isRelentless?: boolean;
  /** The one value that it forges for each of them, if it is relentless and has no choice. */
  readonly values?: ReadonlyMap<number, number>;
  /** Whether it forges a sensor only to values that a true reading could have. Those take far fewer bits. */
  readonly isPlausible?: boolean;
}

/**
 * Finds the terms that a variable, or a copy of it, is compared with. The result is undefined if the variable has any
 * other use; `isOnlyCompared` says to ignore such uses. `fits` tells which conversions leave its values unchanged.
 */
const comparandsIn = cached(({ next, alarm, fault, latches }: PlcLoop) => {
  const users = groupedBy(subterms([...next, alarm, fault]), ({ operands }) => operands);
  const stores = groupedBy(latches, ({ index }) => [next[index]]);
  return (variable: Term, fits: (type: DataType) => boolean, isOnlyCompared = false): Term[] | undefined => {
    const [copies, comparands] = [new Set([variable]), new Set<Term>()];
    for (const copy of copies) {
      for (const { term } of isOnlyCompared ? [] : (stores.get(copy) ?? [])) copies.add(term);
      for (const user of users.get(copy) ?? []) {
        if (isComparison(user)) comparands.add(user.operands[user.operands[0] === copy ? 1 : 0]);
        else if (user.operator === "select" || (user.operator === "convert" && fits(user.type))) copies.add(user);
        else if (!isOnlyCompared) return undefined;
      }
    }
    return [...comparands];
  };
});

/** What each timer's clock is compared with. A standard timer stops at its preset, whatever else reads its time. */
const clockComparands = cached((loop: PlcLoop) =>
  loop.timers.map(({ isStandard, clock }) =>
    comparandsIn(loop)(clock.term, ({ max }) => max >= 2 ** 31 - 1, isStandard),
  ),
);

export class AttackedPlc {
  /** Specializes a term of the loop to this attacker. */
  readonly specialized: (term: Term) => Term;
  /** For each timer, the time at which its clock saturates. */
  readonly clockLimits: readonly number[];
  /** The encoding of a term's values. A real latch with too many to list, such as a filter's, gets bands of them. */
  readonly encodingOf = cached((term: Term): Encoding => {
    const values = this.valuesOf(term);
    const isBounded = !values.hasNaN && Number.isFinite(values.max - values.min) && values.max > values.min;
    const hasBands = isReal(term) && this.loop.latchOfTerm.has(term) && !values.list && isBounded;
    return hasBands ? bandEncoding(values) : encodingOf(term.type, values);
  });
  private readonly forgeable = new Map<Term, ValueSet>();
  private readonly analysis: ValueAnalysis;

  /** `impossible` has conditions of the loop that are proved never to hold in a scan. */
  constructor(
    readonly loop: PlcLoop,
    readonly forger: Forger,
    clockLimits?: readonly number[],
    impossible: readonly Term[] = [],
  ) {
    const { terms, forgeries, scenario } = loop;
    const given = new Map(impossible.map((term) => [term, terms.false]));
    forgeries.forEach(({ isForged, value, isStored, applies }, at) => {
      const [signal, only] = [scenario.program.signals[at], forger.values?.get(at)];
      if (!forger.signals.includes(at)) given.set(isForged, terms.false);
      else if (forger.isRelentless) given.set(applies, terms.true).set(isStored, terms.false);
      if (only !== undefined) given.set(value, terms.constant(value.type, only));
      else if (forger.signals.includes(at))
        this.forgeable.set(value, loop.forgeableValues(signal, forger.isRelentless ? {} : undefined));
    });
    this.specialized = terms.substitution((term) => given.get(term));
    const unlimited = this.analysisWith(loop.timers.map((timer) => this.longest(timer)));
    const coarser = forger.signals.flatMap((at) => [
      ...this.coarserPresets(at, unlimited),
      ...(forger.isPlausible ? this.plausibleReadings(at, unlimited) : []),
    ]);
    this.clockLimits = clockLimits ?? this.leastClockLimits(unlimited);
    for (const [value, values] of coarser) this.forgeable.set(value, values);
    this.analysis = this.analysisWith(this.clockLimits);
  }

  /** The value of a latch after a scan. */
  next({ index }: Latch): Term {
    return this.specialized(this.loop.next[index]);
  }

  /** A superset of the values that a specialized term has in any run. */
  valuesOf(term: Term): ValueSet {
    return this.analysis.valuesOf(term);
  }

  /** The codes of the values to which a signal can be forged. */
  forgeryEncoding(signal: number): Encoding {
    return this.encodingOf(this.loop.forgeries[signal].value);
  }

  /** The guard that a step of the plant has on the PLC's latches, and its writes to them. */
  effectOf(event: number): { guard: Term; writes: ReadonlyMap<Latch, Term> } {
    const { terms, timers, pulses, latchOfSlot, isTimed, afterTick, scenario } = this.loop;
    const { tick, operatorSteps } = scenario.program;
    const writes = new Map<Latch, Term>();
    if (event === tick?.event || !isTimed) for (const pulse of pulses.values()) writes.set(pulse, terms.false);
    if (afterTick) writes.set(afterTick, event === tick?.event ? terms.true : terms.false);
    if (event === tick?.event) {
      timers.forEach(({ running, clock }, at) => {
        const { term } = clock;
        const runs = terms.and(running.term, terms.compare("lt", term, this.clockLimits[at]));
        const later = terms.apply("add", term.type, term, terms.constant(term.type, tick.milliseconds));
        writes.set(clock, terms.select(runs, later, term));
      });
    }
    const step = operatorSteps.find((one) => one.event === event);
    const setting = step && latchOfSlot.get(step.slot);
    if (!setting) return { guard: terms.true, writes };
    writes.set(setting, terms.constant(setting.term.type, step.value));
    return { guard: terms.compare("ne", setting.term, step.value), writes };
  }

  /** The greatest time that a clock can hold and still take one more tick. */
  private longest({ clock }: LoopTimer): number {
    return clock.term.type.max - (this.loop.scenario.program.tick?.milliseconds ?? 0);
  }

  /**
   * A smaller, equivalent domain for a forged preset that is only compared with multiples of some time: those
   * multiples, and at least one value between each two. Comparing it with a clock then takes no multiplication.
   */
  private coarserPresets(signal: number, analysis: ValueAnalysis): [Term, ValueSet][] {
    const { value } = this.loop.forgeries[signal];
    const { direction, limits } = this.loop.scenario.program.signals[signal];
    const { min, max } = value.type;
    if (!this.forgeable.has(value) || direction === "output" || limits || isReal(value) || max < 2 ** 31 - 1) return [];
    const comparands =
      comparandsIn(this.loop)(value, (type) => type.kind !== "real" && type.min <= min && type.max >= max) ?? [];
    const common = comparands.reduce(
      (stride, one) => gcd(stride, isReal(one) ? 1 : analysis.valuesOf(this.specialized(one)).stride),
      0,
    );
    // The values beyond the least and the greatest multiple need a representative too.
    const coversEnds = (one: number): boolean => [-min, max].every((end) => end % common === 0 || end % common >= one);
    const stride = [2, 4, 5, 10]
      .map((parts) => common / parts)
      .find((one) => Number.isInteger(one) && one > 1 && coversEnds(one));
    return stride ? [[value, multiples(min, max, stride)]] : [];
  }

  /**
   * The plausible forgeries of a sensor: the integers in its true range or, if it has fractions, just its true values.
   */
  private plausibleReadings(at: number, analysis: ValueAnalysis): [Term, ValueSet][] {
    const [{ value }, signal] = [this.loop.forgeries[at], this.loop.scenario.program.signals[at]];
    const allowed = this.forgeable.get(value);
    if (!allowed || isTruth(value) || signal.direction !== "input") return [];
    const wire = this.loop.termOf(signal.wire);
    const truths = inFull(analysis.valuesOf(this.loop.terms.apply("convert", value.type, wire)));
    const [min, max] = [Math.max(truths.min, allowed.min), Math.min(truths.max, allowed.max)];
    if (!(min <= max)) return [];
    if (!isReal(value)) return [[value, multiples(min, max)]];
    const isFewWhole = !isReal(wire) && max - min < MOST_WHOLE_READINGS;
    const readings = (
      isFewWhole ? range(Math.floor(max - min) + 1).map((step) => Math.ceil(min) + step) : (truths.list ?? [])
    ).filter((reading) => reading >= min && reading <= max);
    return readings.length > 0 ? [[value, listedSet(value.type, readings)]] : [];
  }

  /** Where each clock can saturate: all times above the greatest that it is compared with are equivalent. */
  private leastClockLimits(unlimited: ValueAnalysis): number[] {
    const { timers } = this.loop;
    return clockComparands(this.loop).map((comparands, at) => {
      const greatest = comparands?.map((term) => unlimited.valuesOf(this.specialized(term)).max) ?? [Infinity];
      return Math.min(this.longest(timers[at]), Math.floor(Math.max(0, ...greatest)) + 1);
    });
  }

  private analysisWith(clockLimits: readonly number[]): ValueAnalysis {
    const { latchOfTerm, timers, scenario } = this.loop;
    const { tick, operatorSteps } = scenario.program;
    return new ValueAnalysis((term): Evolution => {
      const latch = latchOfTerm.get(term);
      if (!latch) return this.forgeable.get(term) as ValueSet;
      if (latch.variable) return multiples(latch.variable.min, latch.variable.max);
      const listed = operatorSteps.flatMap(({ slot, value }) => (slot === latch.slot ? value : []));
      const limit = clockLimits[timers.findIndex(({ clock }) => clock === latch)];
      return {
        initial: listedSet(term.type, [latch.initial, ...listed]),
        next: (now, valuesOf) => {
          const values = valuesOf(this.next(latch));
          // A real that feeds itself would soon have too many values to list.
          const scanned = this.loop.feedsItself(latch) ? { ...values, listLater: undefined } : inFull(values);
          if (limit === undefined || !tick) return scanned;
          const ticked = multiples(now.min, limit - 1 + tick.milliseconds, gcd(now.stride, tick.milliseconds));
          return unionOfSets(term.type, scanned, ticked);
        },
      };
    });
  }
}
