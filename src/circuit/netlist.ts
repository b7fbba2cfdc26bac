// The bit-blaster: an attacked PLC loop as gates, made on demand. A term whose gates would be expensive to reason
// about, such as a comparison of reals, becomes a *cut point*: fresh inputs stand for it, and its gates are made only
// if a proof turns out to need them.

import { groupedBy } from "../base/arrays.js";
import { cached, getOrCompute, once } from "../base/cached.js";
import { InputError } from "../base/errors.js";
import { joined, quote } from "../base/text.js";
import { BOOL, LINT } from "../plc/data-types.js";
import type { PlcOperator } from "../plc/program.js";
import { type Aig, HIGH, inverse, type Literal } from "./aig.js";
import {
  codeOfNumber,
  comparisonGate,
  hasGates,
  muxScaled,
  numberOfCode,
  operated,
  type Scaled,
  scaledConstant,
} from "./arithmetic.js";
import type { AttackedPlc } from "./attacked-plc.js";
import { type Encoding, encodingOf } from "./encoding.js";
import { intervalOperation, isPoint } from "./intervals.js";
import type { Latch } from "./plc-loop.js";
import { type SharedGates, type Source, sharedGatesOf } from "./sources.js";
import { codeBits, muxBits, tabulated } from "./tabulation.js";
import { folding, isComparison, isConstant, isReal, isTruth, numericOperands, subterms, type Term } from "./terms.js";
import { everyValueOf, multiples } from "./value-sets.js";
import { truthWord } from "./words.js";

/** A step of the plant on one event. Inputs that belong to no source resolve its nondeterminism. */
export interface NetlistStep {
  readonly event: number;
  readonly possible: Literal;
  /** The latches that it may change, each with a way to make its new code. */
  readonly writes: ReadonlyMap<Latch, () => readonly Literal[]>;
}

/** A source with more bits than this is wide. */
export const NARROW_BITS = 5;
/** The most interval operations for a table that is made at once. A term that needs more becomes a cut point. */
const QUICK_TABLE = 20_000;
/** The same limit in an exported circuit, which has no cut points. */
const LARGEST_TABLE = 30_000_000;
/** The most conditions on which a comparison is split into cases. Each may double their count. */
const MOST_CHOICES = 6;
const TRUTH = encodingOf(BOOL, everyValueOf(BOOL));

/** The variables that a number is computed from, without those that occur only in conditions. */
const numericVariables = (term: Term): Term[] =>
  subterms([term], numericOperands).filter(({ operator }) => operator === "variable");

/** Whether an operation's gates stay small as decision diagrams, however wide its operands are. */
function isLinear(term: Term): boolean {
  const { operator, operands } = term;
  if (isReal(term) || operands.some(isReal) || !hasGates(term)) return false;
  const factor = operator === "mul" ? operands.find(isConstant) : operands[1];
  if (operator !== "mul" && operator !== "div" && operator !== "mod") return true;
  if (!factor || !isConstant(factor)) return false;
  return Math.abs(factor.value) <= (operator === "mul" ? 1000 : 64) || Number.isInteger(Math.log2(factor.value));
}

export class Netlist {
  readonly aig: Aig;
  /** The gate of a specialized condition. */
  readonly literal = folding<Literal>(
    (term, literal) => this.gateOf(term, literal),
    (term) => this.conditionsIn(term),
  );
  /** The code of a latch after a scan. */
  readonly afterScan = cached((latch: Latch) => this.codeOf(this.plc.next(latch), this.source(latch.term).encoding));
  readonly steps = once((): NetlistStep[] =>
    this.shared.plantSteps().map(({ possible, next }, event) => {
      const { guard, writes } = this.plc.effectOf(event);
      const codes = new Map<Latch, () => readonly Literal[]>();
      const write = (latch: Latch, codeIn: (encoding: Encoding) => readonly Literal[]): void => {
        const code = once(() => codeIn(this.source(latch.term).encoding));
        codes.set(latch, code);
      };
      for (const [index, word] of next)
        write(this.plc.loop.latches[index], (encoding) => codeOfNumber(this.aig, { scale: 1, word }, encoding));
      for (const [latch, term] of writes) write(latch, (encoding) => this.codeOf(term, encoding));
      return { event, possible: this.aig.and(possible, this.literal(guard)), writes: codes };
    }),
  );
  private readonly writers = once(() => groupedBy(this.steps(), ({ writes }) => writes.keys()));
  private readonly shared: SharedGates;
  private readonly cuts = new Map<string, Source>();
  private readonly number = cached((term: Term): Scaled => this.numberOf(term));
  private readonly caseSplit = cached((comparison: Term): Term => this.split(comparison));

  /** With `isExact` there are no cut points, and a term that can have no gates is refused. */
  constructor(
    readonly plc: AttackedPlc,
    private readonly isExact = false,
  ) {
    this.shared = sharedGatesOf(plc.loop);
    this.aig = this.shared.aig;
  }

  /** The bits of a latch, or of a variable of a forgery. */
  readonly source = cached((variable: Term): Source => this.shared.variable(variable, this.plc.encodingOf(variable)));

  stepsWriting(latch: Latch): readonly NetlistStep[] {
    return this.writers().get(latch) ?? [];
  }

  /** The source that an input or a latch of the gates belongs to. */
  sourceOfNode(node: number): Source | undefined {
    return this.shared.sourceOfNode.get(node);
  }

  /** The condition that a source's bits are a valid code. */
  isValid(source: Source): Literal {
    const { last, width } = source.encoding;
    if (last + 1n === 1n << BigInt(width)) return HIGH;
    const atMost = (rest: Literal, bit: Literal, at: number): Literal =>
      (last >> BigInt(at)) & 1n ? this.aig.or(inverse(bit), rest) : this.aig.and(inverse(bit), rest);
    return source.bits.reduce(atMost, HIGH);
  }

  /** The conditions whose gates are needed to make this condition's gate. */
  private conditionsIn(term: Term): readonly Term[] {
    return isComparison(term) ? [this.caseSplit(term)].filter((other) => other !== term) : term.operands;
  }

  private gateOf(term: Term, literal: (term: Term) => Literal): Literal {
    const { aig } = this;
    if (isComparison(term))
      return this.caseSplit(term) === term ? this.comparison(term) : literal(this.caseSplit(term));
    const [a, b, c] = term.operands.map(literal);
    switch (term.operator) {
      case "constant":
        return term.value;
      case "variable":
        return numberOfCode(aig, this.source(term)).word.bits[0];
      case "not":
        return inverse(a);
      case "select":
        return aig.mux(a, b, c);
      case "and":
      case "min":
        return aig.and(a, b);
      case "or":
      case "max":
        return aig.or(a, b);
      default:
        return term.operator === "xor" ? aig.xor(a, b) : a;
    }
  }

  /** One case split of a comparison, on a condition within it. Where no split helps, it is the comparison itself. */
  private split(comparison: Term): Term {
    const { terms } = this.plc.loop;
    const { operator, operands } = comparison;
    const side = operands.findIndex((one, at) => one.operator === "select" && isConstant(operands[1 - at]));
    if (side >= 0 && !isTruth(operands[side])) {
      const [condition, ...values] = operands[side].operands;
      const [then, otherwise] = values.map((value) =>
        terms.apply(operator as PlcOperator, BOOL, ...operands.with(side, value)),
      );
      return terms.select(condition, then, otherwise);
    }
    const parts = subterms([comparison], numericOperands);
    const conditions = new Set(parts.flatMap((part) => (part.operator === "select" ? part.operands[0] : [])));
    const last = [...conditions].at(-1);
    if (!last || conditions.size > MOST_CHOICES || parts.every(isLinear)) return comparison;
    const [then, otherwise] = [terms.true, terms.false].map((value) => this.assuming(comparison, last, value));
    return terms.select(last, then, otherwise);
  }

  /** The cofactor of a number or a comparison: the term, with a condition within it set to `value`. */
  private assuming(root: Term, condition: Term, value: Term): Term {
    const known = (term: Term): Term | undefined =>
      term === condition ? value : isTruth(term) && term !== root ? term : undefined;
    return this.plc.loop.terms.substitution(known)(root);
  }

  private comparison(term: Term): Literal {
    const [a, b] = term.operands.map((operand) => this.plc.valuesOf(operand));
    const decided = intervalOperation(term)(a, b, a);
    if (isPoint(decided)) return decided.min;
    const gates = (): Literal[] => {
      const [left, right] = term.operands.map(this.number);
      return [comparisonGate(this.aig, term.operator as PlcOperator, left, right)];
    };
    const parts = subterms([term], numericOperands);
    const variables = numericVariables(term).filter((variable) => this.plc.encodingOf(variable).width > 1);
    if (!parts.every(isLinear)) return this.tableOrCut(term, TRUTH, term.operands.some(isReal) ? undefined : gates)[0];
    const wide = variables.filter((variable) => this.plc.encodingOf(variable).width > NARROW_BITS);
    // A clock that is compared with a forged preset never saturates early, which makes the comparison expensive.
    const hasEndlessClock = this.plc.loop.timers.some(({ clock }) => wide.includes(clock.term)) && wide.length > 1;
    const isLight = variables.length <= 4 && wide.length <= 3 && !hasEndlessClock;
    return (isLight || this.isExact ? gates() : this.cut(term, TRUTH, gates).bits)[0];
  }

  private numberOf(term: Term): Scaled {
    const { aig } = this;
    const { operator, operands } = term;
    if (operator === "constant") return scaledConstant(term.value);
    if (isTruth(term)) return { scale: 1, word: truthWord(this.literal(term)) };
    if (operator === "variable") return numberOfCode(aig, this.source(term));
    if (operator === "select") {
      const [then, otherwise] = operands.slice(1).map(this.number);
      return muxScaled(aig, this.literal(operands[0]), then, otherwise);
    }
    const gates = (): Scaled => operated(aig, term, this.number(operands[0]), this.number(operands.at(-1) as Term));
    const isWhole = hasGates(term) && !operands.some(isReal);
    if (isLinear(term) || (isWhole && this.isExact)) return gates();
    const encoding = this.plc.encodingOf(term);
    const bits = this.tableOrCut(term, encoding, isWhole ? () => codeOfNumber(aig, gates(), encoding) : undefined);
    return numberOfCode(aig, { term, encoding, bits });
  }

  /** The code of a term's value. */
  private codeOf(term: Term, encoding: Encoding): readonly Literal[] {
    if (isConstant(term)) return codeBits(encoding, term.value);
    if (term.operator === "variable" && this.source(term).encoding.key === encoding.key) return this.source(term).bits;
    if (term.operator === "select" && !isTruth(term)) {
      const known = this.codes(term).get(encoding);
      if (known) return known;
      const [then, otherwise] = term.operands.slice(1).map((side) => this.codeOf(side, encoding));
      const bits = muxBits(this.aig, this.literal(term.operands[0]), then, otherwise);
      this.codes(term).set(encoding, bits);
      return bits;
    }
    return isReal(term) ? this.tableOrCut(term, encoding) : codeOfNumber(this.aig, this.number(term), encoding);
  }

  private readonly codes = cached((_: Term) => new Map<Encoding, readonly Literal[]>());

  /** A term's code by a table if that is cheap, and otherwise a cut point. `gates` makes the code by arithmetic. */
  private tableOrCut(term: Term, encoding: Encoding, gates?: () => Literal[]): readonly Literal[] {
    const made = this.table(term, encoding, { left: this.isExact && !gates ? LARGEST_TABLE : QUICK_TABLE });
    if (made) return made;
    if (this.isExact && gates) return gates();
    if (this.isExact) {
      const { loop } = this.plc;
      const names = numericVariables(term).map((variable) => quote(loop.plainNameOf(variable)));
      const cause = `what the program computes from ${joined(names)} has too many cases to be written as a circuit`;
      throw new InputError(`${cause}; \`verify --why\` says what a pass rests on`, loop.scenario.program.code.location);
    }
    return this.cut(term, encoding, (allowance) => this.table(term, encoding, allowance) ?? gates?.()).bits;
  }

  /** Tabulates a term, after a case split on each condition within it. */
  private table(term: Term, encoding: Encoding, allowance: { left: number }): readonly Literal[] | undefined {
    const parts = subterms([term], numericOperands);
    allowance.left -= 10 * parts.length;
    const inner = parts.flatMap(({ operands }) => operands.filter(isTruth)).findLast((one) => !isConstant(one));
    if (!inner || allowance.left < 0) {
      const slack = this.isExact ? undefined : (width: number) => this.slack(width);
      return tabulated({ aig: this.aig, codedOf: this.source, slack }, term, encoding, allowance);
    }
    const { terms } = this.plc.loop;
    const then = this.table(this.assuming(term, inner, terms.true), encoding, allowance);
    const otherwise = then && this.table(this.assuming(term, inner, terms.false), encoding, allowance);
    return then && otherwise && muxBits(this.aig, this.literal(inner), then, otherwise);
  }

  private slack(width: number): readonly Literal[] {
    const encoding = encodingOf(LINT, multiples(0, 2 ** width - 1));
    return this.shared.added({ term: this.plc.loop.terms.variable(LINT), encoding, isSlack: true }).bits;
  }

  private cut(term: Term, encoding: Encoding, make: NonNullable<Source["define"]>): Source {
    let definition: readonly Literal[] | undefined;
    const define: Source["define"] = (allowance) => {
      definition ??= make(allowance);
      return definition;
    };
    return getOrCompute(this.cuts, `${term.id} ${encoding.key}`, () => this.shared.added({ term, encoding, define }));
  }
}
