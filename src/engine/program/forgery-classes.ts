// One representative from each class of forgeries that have the same effect on a scan. The scan is evaluated on
// intervals of the forged numbers, which are bisected until every comparison that reads them is decided. So a word that
// is only compared with three thresholds has four classes, whatever its width.
import { cached, getOrCompute } from "../../base/cached.js";
import { type Encoding, intervalOfCodes } from "../../circuit/encoding.js";
import { type Interval, IntervalEvaluator, isPoint, pointAt, pointValue, spanning } from "../../circuit/intervals.js";
import type { PlcLoop } from "../../circuit/plc-loop.js";
import { folding, isComparison, isReal, isTruth, numericOperands, subterms, type Term } from "../../circuit/terms.js";
import { type Forgery, HONEST, type Machine, type State } from "./machine.js";

interface ForgeryList {
  /** The forgeries, from the honest one to those that forge most. */
  readonly forgeries: readonly Forgery[];
  /** Whether every class has a representative here. */
  readonly isComplete: boolean;
}

/** The most classes of the numbers that are forged together, and the most ways to choose which signals to forge. */
const [MOST_CLASSES, MOST_CHOICES] = [64, 600];
/** The most evaluations for classes that hold in every state, and for those that must be found again in each. */
const [MOST_EVALUATIONS, MOST_IN_A_STATE] = [140_000, 3000];

/** Numbers with so few bits in all can be tried one by one, in every state. */
const FEW_BITS = 14;

/** A day in milliseconds. As a forged preset it mostly acts as the longest time would, and is easier to read. */
const DAY = 86_400_000;

/** Reals whose conversion to `INT` overflows, and so changes their sign. */
const WRAPPING = [-40_000, 40_000];

const roundsReals = cached(({ next }: PlcLoop): boolean =>
  subterms(next).some((term) => !isReal(term) && !isTruth(term) && term.operands.some(isReal)),
);

/** Which signals are forged: the Booleans (`switches`) with their values, and the numbers still without theirs. */
interface Choice {
  readonly switches: Forgery;
  readonly numbers: readonly number[];
}

/** A row of values for some forged numbers from each class, or from as many as were found. */
type Classes = { readonly rows: readonly number[][]; readonly isComplete: boolean };

/** The terms whose values define the classes of some forged numbers. */
interface Classifier {
  readonly comparisons: readonly Term[];
  /** The latches' new values that are computed from them. */
  readonly results: readonly Term[];
  readonly evaluator: IntervalEvaluator;
  /** The latches that those read. */
  readonly latches: readonly number[];
  readonly known: Map<string, Classes>;
}

/** The value of an interval that is nearest to another, with as few digits as will do. */
export function plainestIn({ min, max }: Interval, near: number, { encode, decode }: Encoding): number {
  if (min > max) return Number.NaN;
  const end = Math.max(min, Math.min(max, near || 0));
  for (let scale = 1; scale < 1e9; scale *= 10) {
    const code = encode((end === max ? Math.floor : Math.ceil)(end * scale) / scale);
    if (code !== undefined && decode(code) >= min && decode(code) <= max) return decode(code);
  }
  return end;
}

/** The real loop under one attacker, as against an abstraction of it. */
export interface ConcreteLoop {
  readonly machine: Machine;
  readonly classes: ForgeryClasses;
}

export class ForgeryClasses {
  /** Whether the classes stay the same throughout a reaction. */
  areConstant = true;
  private readonly choices: Choice[];
  private readonly hasAllChoices: boolean;
  private readonly forgeries = new Map<string, Forgery>([["", HONEST]]);
  /** The Boolean inputs and settings whose true value no scan changes. Forging one to that value changes nothing. */
  private readonly fixedSwitches: readonly number[];
  private readonly lists = new Map<string, ForgeryList>();
  private readonly classifierOf = cached((choice: Choice) => this.classifier(choice));
  private latches: readonly number[] | undefined;

  constructor(private readonly machine: Machine) {
    const { plc, loop } = machine;
    const { signals } = loop.scenario.program;
    const ways = plc.forger.signals.map((at) => {
      const stores = loop.forgeries[at].isStored === loop.terms.false ? [[]] : [[], [at]];
      const values = isTruth(loop.forgeries[at].value) ? [0, 1] : [undefined];
      const choice = (stored: number[], value?: number): Choice => ({
        switches: { values: new Map(value === undefined ? [] : [[at, value]]), stored },
        numbers: value === undefined ? [at] : [],
      });
      return stores.flatMap((stored) => values.map((value) => choice(stored, value)));
    });
    const joined = (a: Choice, b: Choice): Choice => ({
      switches: {
        values: new Map([...a.switches.values, ...b.switches.values]),
        stored: [...a.switches.stored, ...b.switches.stored],
      },
      numbers: [...a.numbers, ...b.numbers],
    });
    const none: Choice = { switches: HONEST, numbers: [] };
    this.hasAllChoices = ways.reduce((count, { length }) => count * (length + 1), 1) <= MOST_CHOICES;
    this.choices = this.hasAllChoices
      ? ways.reduce((all, own) => all.concat(all.flatMap((one) => own.map((way) => joined(one, way)))), [none])
      : [none, ...ways.flat(), ...[0, 1].map((side) => ways.map((own) => own[side] ?? own[0]).reduce(joined))];
    const isFixed = (term: Term): boolean => {
      const latch = loop.latchOfTerm.get(term);
      return !latch || loop.next[latch.index] === term;
    };
    this.fixedSwitches = plc.forger.signals.filter((at) => {
      const signal = signals[at];
      if (signal.type !== "bool" || signal.direction === "output") return false;
      return signal.direction === "input" ? subterms([loop.termOf(signal.wire)]).every(isFixed) : !signal.isAssigned;
    });
  }

  /** Interns a forgery, so that equal ones are one object. */
  forgery(values: Iterable<readonly [number, number]>, stored: readonly number[] = []): Forgery {
    const sorted = [...values].sort(([a], [b]) => a - b);
    const key = stored.length > 0 ? `${sorted} / ${stored}` : `${sorted}`;
    return getOrCompute(this.forgeries, key, () => ({ values: new Map(sorted), stored }));
  }

  /** A forgery with each number brought within its `bias` of the truth. */
  withinBias(forgery: Forgery, state: State): Forgery {
    const { machine } = this;
    const biasOf = (at: number): number | undefined => machine.loop.scenario.program.signals[at].limits?.bias;
    if (machine.plc.forger.isRelentless || [...forgery.values.keys()].every((at) => biasOf(at) === undefined))
      return forgery;
    const values = [...forgery.values].flatMap(([at, value]): [number, number][] => {
      const [truth, bias] = [machine.truthOf(state, at), biasOf(at) ?? Infinity];
      const { encode, decode } = machine.plc.forgeryEncoding(at);
      const code = encode(bias === Infinity ? value : Math.max(truth - bias, Math.min(truth + bias, value)));
      return code === undefined ? [] : [[at, decode(code)]];
    });
    return this.forgery(values, forgery.stored);
  }

  at(state: State): ForgeryList {
    const { machine, fixedSwitches } = this;
    const numeric = (): Choice[] => this.choices.filter(({ numbers }) => numbers.length > 0);
    this.latches ??= [...new Set(numeric().flatMap((choice) => this.classifierOf(choice).latches))];
    const truths = new Map(fixedSwitches.map((at) => [at, machine.truthOf(state, at)]));
    const key = `${this.latches.map((latch) => state[latch])} ${[...truths.values()]}`;
    const known = this.lists.get(key);
    if (known) return known;

    let isComplete = this.hasAllChoices;
    const forgeries = this.choices.flatMap((choice) => {
      const { switches, numbers } = choice;
      const lies = [...switches.values].filter(([at, value]) => truths.get(at) !== value);
      if (lies.length < switches.values.size && this.hasAllChoices) return [];
      const classes = this.classesOf(choice, state);
      isComplete &&= classes.isComplete;
      return classes.rows.map((row) =>
        this.forgery([...lies, ...numbers.map((at, column) => [at, row[column]] as const)], switches.stored),
      );
    });
    const size = ({ values, stored }: Forgery): number => values.size + stored.length;
    const list = { forgeries: [...new Set(forgeries)].sort((a, b) => size(a) - size(b)), isComplete };
    machine.work += 10 * forgeries.length;
    this.lists.set(key, list);
    return list;
  }

  /** Some forgeries to offer in a state. Classes of reals take long to find, so those of the initial state stand in. */
  offeredAt(state: State): readonly Forgery[] {
    const { initial, loop } = this.machine;
    const first = this.at(initial);
    return (this.latches?.some((index) => isReal(loop.latches[index].term)) ? first : this.at(state)).forgeries;
  }

  /** Values that are worth trying for a number, whatever the program does with it: those given, and the extremes. */
  usualValues(signal: number): number[] {
    const { encode, decode, last } = this.machine.plc.forgeryEncoding(signal);
    const { suggested, type } = this.machine.loop.scenario.program.signals[signal];
    const ends = [0n, last > 0n && Number.isNaN(decode(last)) ? last - 1n : last, last].map(decode);
    const special = type === "time" ? [DAY] : type === "real" && roundsReals(this.machine.loop) ? WRAPPING : [];
    return [...new Set([...suggested, 0, ...special, ...ends])].filter((value) => encode(value) !== undefined);
  }

  /** The least and the greatest of a signal's usual values. */
  extremes(signal: number): [number, number] {
    const values = this.usualValues(signal).filter((value) => !Number.isNaN(value));
    return [Math.min(...values), Math.max(...values)];
  }

  private classifier({ switches, numbers }: Choice): Classifier {
    const { plc, loop } = this.machine;
    const { terms, forgeries } = loop;
    const truth = (holds: unknown): Term => (holds ? terms.true : terms.false);
    const given = new Map<Term, Term>();
    for (const at of plc.forger.signals) {
      const { isForged, isStored, value } = forgeries[at];
      given.set(isForged, truth(numbers.includes(at) || switches.values.has(at)));
      if (isStored !== terms.false) given.set(isStored, truth(switches.stored.includes(at)));
      if (switches.values.has(at)) given.set(value, truth(switches.values.get(at)));
    }
    const chosen = terms.substitution((term) => given.get(term));
    const roots = [...loop.next, loop.alarm, loop.fault].map((term) => chosen(plc.specialized(term)));
    const forged = new Set(numbers.map((at) => forgeries[at].value));
    const carries = folding<boolean>(
      (term, carried) => forged.has(term) || numericOperands(term).some(carried),
      numericOperands,
    );
    const all = subterms(roots);
    const comparisons = all.filter((term) => isComparison(term) && carries(term));
    const results = roots.filter((term) => !isTruth(term) && carries(term));
    const evaluator = new IntervalEvaluator([...comparisons, ...results, ...forged]);
    const latches = evaluator.variables.flatMap((term) => loop.latchOfTerm.get(term)?.index ?? []);
    this.areConstant &&= latches.every((index) => loop.next[index] === loop.latches[index].term);
    this.machine.work += 10 * all.length;
    return { comparisons, results, evaluator, latches, known: new Map() };
  }

  private classesOf(choice: Choice, state: State): Classes {
    if (choice.numbers.length === 0) return { rows: [[]], isComplete: true };
    const classifier = this.classifierOf(choice);
    const key = classifier.latches.map((latch) => state[latch]).join();
    return getOrCompute(classifier.known, key, () => this.findClasses(choice.numbers, classifier, state));
  }

  private findClasses(numbers: readonly number[], classifier: Classifier, state: State): Classes {
    const { comparisons, results, evaluator, latches } = classifier;
    for (const latch of latches) evaluator.set(this.machine.loop.latches[latch].term, pointAt(state[latch]));
    const encodings = numbers.map((at) => this.machine.plc.forgeryEncoding(at));
    const near = numbers.map((at) => this.machine.truthOf(latches.length > 0 ? state : this.machine.initial, at));
    const plainest = (box: readonly Interval[]): number[] =>
      box.map((interval, at) => plainestIn(interval, near[at], encodings[at]));
    const isFew = numbers.length <= 2 || encodings.every(({ width }) => width <= 6);
    const exact = isFew
      ? this.boxes(numbers, classifier, [...comparisons, ...results])
      : { boxes: [], isComplete: false };
    const { boxes } =
      exact.isComplete || results.length === 0 || !isFew ? exact : this.boxes(numbers, classifier, comparisons);
    const rows = boxes.map(plainest);
    if (!exact.isComplete) {
      rows.push(...boxes.flatMap((box) => [box.map(({ min }) => min), box.map(({ max }) => max)]));
      const usual = numbers.map((at) => this.usualValues(at));
      // Two or three numbers get every mix of their usual values. More get their extremes together.
      const mixes = (all: number[][], own: number[]): number[][] =>
        all.flatMap((row) => own.map((one) => [...row, one]));
      if (numbers.length <= 3) rows.push(...usual.reduce(mixes, [[]]));
      else for (const end of [0, 1]) rows.push(numbers.map((at) => this.extremes(at)[end]));
    }
    const isForgeable = (row: number[]): boolean => row.every((value, at) => encodings[at].encode(value) !== undefined);
    return { rows: rows.filter(isForgeable), isComplete: exact.isComplete };
  }

  /** A box of values for each combination of results of `terms`, or for as many as were found within the limits. */
  private boxes(numbers: readonly number[], { evaluator, latches }: Classifier, terms: readonly Term[]) {
    const { machine } = this;
    const axes = numbers.map((at) => {
      const encoding = machine.plc.forgeryEncoding(at);
      return { term: machine.loop.forgeries[at].value, encoding, low: 0n, open: encoding.width };
    });
    const found = new Map<string, Interval[]>();
    const bits = axes.reduce((sum, { open }) => sum + open, 0);
    let left = (latches.length === 0 && axes.length === 1) || bits <= FEW_BITS ? MOST_EVALUATIONS : MOST_IN_A_STATE;
    let previous = "";
    function split(): boolean {
      if (--left < 0 || found.size > MOST_CLASSES) return false;
      const box = axes.map(({ encoding, low, open }) =>
        intervalOfCodes(encoding, low, low + (1n << BigInt(open)) - 1n),
      );
      for (const [at, { term }] of axes.entries()) evaluator.set(term, box[at]);
      evaluator.evaluate();
      machine.work += 5 + evaluator.size;
      if (terms.every((term) => isPoint(evaluator.get(term)))) {
        const key = terms.map((term) => pointValue(evaluator.get(term))).join();
        const earlier = found.get(key);
        // On one axis the boxes come in order, so those of one class in a row make one interval.
        if (!earlier) {
          found.set(key, box);
          previous = key;
        } else if (key === previous && axes.length === 1) found.set(key, [spanning(earlier[0], box[0])]);
        else previous = "";
        return true;
      }
      const axis = axes.reduce((widest, other) => (other.open > widest.open ? other : widest));
      const { low } = axis;
      const middle = low + (1n << BigInt(--axis.open));
      let isDone = split();
      axis.low = middle;
      if (middle <= axis.encoding.last) isDone &&= split();
      [axis.low, axis.open] = [low, axis.open + 1];
      return isDone;
    }
    const isComplete = split();
    return { boxes: [...found.values()], isComplete };
  }
}
