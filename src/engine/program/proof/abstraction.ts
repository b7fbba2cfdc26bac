// The loop on BDDs, with only some latches kept (Kurshan's localization reduction). Every other latch, and every cut
// point that is not kept, is a free input in each scan and each step. So the abstraction has every run of the loop, and
// more. Each bit has three BDD levels: its current value, an intermediate one for composing relations, and its next.

import { cached, once } from "../../../base/cached.js";
import { type Assignment, bitOf, cofactor, holds, setBit } from "../../../bdd/assignments.js";
import { and, andAll, exists, not, or, orAll, support, without } from "../../../bdd/logic.js";
import { ALL, type Bdd, type BddManager, EMPTY } from "../../../bdd/manager.js";
import { productOf, QUANTIFIED } from "../../../bdd/product.js";
import { HIGH, type Literal } from "../../../circuit/aig.js";
import type { Netlist, NetlistStep } from "../../../circuit/netlist.js";
import type { Source } from "../../../circuit/sources.js";
import type { Term } from "../../../circuit/terms.js";
import type { State } from "../machine.js";
import { orderedBits } from "./variable-order.js";

const [MIDDLE, NEXT, LEVELS] = [1, 2, 3];

/** What a bit is: part of the state, free to take any value, forged by the attacker, or the plant's choice of an edge. */
type BitRole = "kept" | "free" | "forged" | "choice";

/** A scan or a step as functions: the condition that it is possible, and the new value of each kept bit that it may change. */
export interface Move {
  readonly possible: Bdd;
  readonly functions: ReadonlyMap<number, Bdd>;
}

export class Abstraction {
  /** The sources that its gates read, apart from the cut points that are kept. */
  readonly sources: Source[] = [];
  /**
   * The steps that can change a kept latch, and then one that stands for all others. That one has `isOther` if it is
   * only assumed to be always possible.
   */
  readonly steps: readonly (NetlistStep & { readonly isOther?: boolean })[];
  /** The states whose codes all stand for values, and the relation that changes nothing. */
  readonly valid: Bdd;
  readonly identity: Bdd;
  readonly image: (set: Bdd, relation: Bdd) => Bdd;
  readonly preimage: (set: Bdd, relation: Bdd) => Bdd;
  /** The relation of one move and then another. Forgeries are the same in both. */
  readonly composed: (first: Bdd, second: Bdd) => Bdd;
  /** The states from which both relations lead to one same state. */
  readonly meeting: (a: Bdd, b: Bdd) => Bdd;
  /** The part of a relation that leads into a set. */
  readonly into: (set: Bdd, relation: Bdd) => Bdd;
  /** Existential quantification of the bits of one role. */
  readonly forSome: Readonly<Record<BitRole, (set: Bdd) => Bdd>>;
  readonly roles: readonly BitRole[];
  private readonly levelOfNode = new Map<number, number>();
  /** The gate that each bit of a kept cut point stands for. */
  private readonly definitions = new Map<number, Literal>();
  /** For each gate, twice its diagram, plus 1 if it is the negation of that. */
  private readonly converted = new Map<number, number>([[0, 2 * EMPTY]]);
  private readonly keptLatches: readonly Source[];

  /** `roots` are the gates that will be asked about. */
  constructor(
    readonly netlist: Netlist,
    private readonly kept: ReadonlySet<Term>,
    roots: readonly Literal[],
    readonly manager: BddManager,
  ) {
    const { choices, steps } = this.explore(roots);
    this.steps = steps;
    this.keptLatches = this.sources.filter((source) => this.roleOf(source) === "kept");
    const bits = [...choices, ...orderedBits(netlist.plc.loop, this.sources, (one) => this.roleOf(one) === "kept")];
    for (const [at, bit] of bits.entries()) this.levelOfNode.set(bit >> 1, LEVELS * at);
    this.roles = bits.map((bit) => this.roleOf(netlist.sourceOfNode(bit >> 1)));

    const table = (change: (level: number, copy: number) => number): Int32Array =>
      new Int32Array(LEVELS * bits.length).map((_, level) =>
        this.roleAt(level) === "kept" ? change(level, level % LEVELS) : level,
      );
    const same = table((level) => level);
    const moved = (from: number, to: number): Int32Array =>
      table((level, copy) => (copy === from ? level - from + to : level));
    const hiding = (hidden: number): Int32Array => table((level, copy) => (copy === hidden ? QUANTIFIED : level));
    const product = (left: Int32Array, right: Int32Array, result: Int32Array) =>
      productOf(manager, { left, right, result });
    const nextAsNow = table((level, copy) => (copy === 0 ? QUANTIFIED : level - copy));
    this.image = product(same, same, nextAsNow);
    this.preimage = product(moved(0, NEXT), same, hiding(NEXT));
    this.composed = product(moved(NEXT, MIDDLE), moved(0, MIDDLE), hiding(MIDDLE));
    this.meeting = product(same, same, hiding(NEXT));
    this.into = product(moved(0, NEXT), same, same);
    const levelsOf = (role: BitRole) => Uint8Array.from(same, (level) => Number(this.roleAt(level) === role));
    const forSome = (role: BitRole) => exists(manager, levelsOf(role));
    this.forSome = {
      kept: forSome("kept"),
      free: forSome("free"),
      forged: forSome("forged"),
      choice: forSome("choice"),
    };
    this.valid = this.validity("kept");
    this.identity = this.relationOf({ possible: ALL, functions: new Map() });
  }

  /** The scan. It is possible for all valid codes of the free and the forged bits. */
  readonly scan = once(
    (): Move => ({
      possible: and(this.manager, this.validity("free"), this.validity("forged")),
      functions: this.functionsOf(({ latch }) => latch && this.netlist.afterScan(latch)),
    }),
  );

  readonly moveOf = cached(
    ({ possible, writes }: NetlistStep): Move => ({
      possible: and(this.manager, this.validity("free"), this.setOf(possible)),
      functions: this.functionsOf(({ latch }) => latch && writes.get(latch)?.()),
    }),
  );

  roleOf(source: Source | undefined): BitRole {
    if (!source) return "choice";
    if (source.latch && this.kept.has(source.term)) return "kept";
    return source.latch || source.define || source.isSlack ? "free" : "forged";
  }

  /** The free sources that a finer abstraction could keep. */
  keepable(): Source[] {
    return this.sources.filter((source) => this.roleOf(source) === "free" && !source.isSlack);
  }

  roleAt(level: number): BitRole {
    return this.roles[Math.floor(level / LEVELS)];
  }

  levelOf(bit: Literal): number {
    return this.levelOfNode.get(bit >> 1) as number;
  }

  /** The condition that every source with a role holds a valid code. */
  validity(role: BitRole): Bdd {
    const own = this.sources.filter((source) => this.roleOf(source) === role);
    const conditions = own.map((source) => this.setOf(this.netlist.isValid(source)));
    return andAll(this.manager, conditions);
  }

  /** The diagram of a gate that the roots depend on. */
  setOf(literal: Literal): Bdd {
    const { converted, manager } = this;
    const signed = (one: Literal): number => (converted.get(one >> 1) as number) ^ (one & 1);
    for (const stack = [literal >> 1]; stack.length > 0; ) {
      const node = stack[stack.length - 1];
      const operands = converted.has(node) ? [] : this.operandsOf(node);
      const missing = operands.find((operand) => !converted.has(operand >> 1));
      if (missing !== undefined) {
        stack.push(missing >> 1);
        continue;
      }
      stack.pop();
      if (converted.has(node)) continue;
      const [a, b] = operands.map(signed);
      if (operands.length === 0) converted.set(node, 2 * manager.literal(this.levelOfNode.get(node) as number, 1));
      else if (operands.length === 1) converted.set(node, a);
      else if (a & b & 1) converted.set(node, 2 * or(manager, a >> 1, b >> 1) + 1);
      else if ((a | b) & 1)
        converted.set(node, 2 * (a & 1 ? without(manager, b >> 1, a >> 1) : without(manager, a >> 1, b >> 1)));
      else converted.set(node, 2 * and(manager, a >> 1, b >> 1));
    }
    const result = signed(literal);
    return result & 1 ? not(manager, result >> 1) : result >> 1;
  }

  /** A move as a relation between valid states. Each free bit is quantified as soon as no later conjunct reads it. */
  relationOf({ possible, functions }: Move): Bdd {
    const { manager } = this;
    const [same, parts]: Bdd[][] = [[], []];
    for (let level = LEVELS * (this.roles.length - 1); level >= 0; level -= LEVELS) {
      if (this.roleAt(level) !== "kept") continue;
      const [value, next] = [functions.get(level) ?? manager.literal(level, 1), manager.literal(level + NEXT, 1)];
      const equality = or(manager, and(manager, value, next), not(manager, or(manager, value, next)));
      (functions.has(level) ? parts : same).push(equality);
    }
    const lastUse = new Map<number, number>();
    for (const [at, part] of [possible, ...parts].entries())
      for (const level of support(manager, part)) if (this.roleAt(level) === "free") lastUse.set(level, at);
    const levels = new Int32Array(LEVELS * this.roles.length).map((_, level) => level);
    const changes = [possible, ...parts].reduce((relation, part, at) => {
      const result = levels.map((level) => (lastUse.get(level) === at ? QUANTIFIED : level));
      return productOf(manager, { left: levels, right: levels, result })(relation, part);
    }, ALL);
    return this.into(this.valid, andAll(manager, [changes, this.valid, ...same]));
  }

  /** The steps of the plant, as one relation. */
  readonly stepRelation = once(
    (): Bdd => this.forSome.choice(orAll(this.manager, this.steps.map(this.relationOfStep))),
  );

  readonly relationOfStep = cached((step: NetlistStep): Bdd => this.relationOf(this.moveOf(step)));

  /** Gives the bits of a source the code of a value. It tells whether the value has one. */
  private assign(bits: Assignment, { encoding, bits: own }: Source, value: number): boolean {
    const code = encoding.encode(value);
    if (code === undefined) return false;
    const [low, high] = [Number(code & 0xffffffffn), own.length > 32 ? Number(code >> 32n) : 0];
    for (let at = 0; at < own.length; at++) setBit(bits, this.levelOf(own[at]), ((at < 32 ? low : high) >>> at) & 1);
    return true;
  }

  /** The kept bits of a state, unless it has a value that the abstraction has no code for. */
  bitsOf(state: State): Assignment | undefined {
    const bits = new Int32Array(((LEVELS * this.roles.length) >> 5) + 1);
    return this.keptLatches.every((one) => this.assign(bits, one, state[one.latch?.index ?? 0])) ? bits : undefined;
  }

  has(set: Bdd, state: State): boolean {
    const bits = set === EMPTY ? undefined : this.bitsOf(state);
    return bits !== undefined && holds(this.manager, set, bits);
  }

  /** A set with its kept bits fixed to those of a state. */
  fixedAt(set: Bdd, state: State): Bdd {
    const bits = this.bitsOf(state);
    return bits ? cofactor(this.manager, set, bits, (level) => this.roleAt(level) === "kept") : EMPTY;
  }

  /** The set in which a source has a value. */
  setOfValue({ bits, encoding }: Source, value: number): Bdd {
    const { manager } = this;
    const code = encoding.encode(value);
    const fix = (rest: Bdd, bit: number, at: number): Bdd =>
      manager.literal(this.levelOf(bit), Number(((code ?? 0n) >> BigInt(at)) & 1n), rest);
    return code === undefined ? EMPTY : bits.reduce(fix, ALL);
  }

  /** The set of just the abstract state that a state falls in. */
  singleton(state: State): Bdd {
    const bits = this.bitsOf(state);
    let set = bits ? ALL : EMPTY;
    for (let level = LEVELS * (this.roles.length - 1); bits && level >= 0; level -= LEVELS)
      if (this.roleAt(level) === "kept") set = this.manager.literal(level, bitOf(bits, level), set);
    return set;
  }

  private functionsOf(codeOf: (source: Source) => readonly Literal[] | undefined): Map<number, Bdd> {
    const functions = new Map<number, Bdd>();
    for (const source of this.keptLatches)
      for (const [at, value] of (codeOf(source) ?? []).entries())
        if (value !== source.bits[at]) functions.set(this.levelOf(source.bits[at]), this.setOf(value));
    return functions;
  }

  private operandsOf(node: number): readonly Literal[] {
    const definition = this.definitions.get(node);
    return definition === undefined ? (this.netlist.aig.operandsOf(node) ?? []) : [definition];
  }

  /** Walks the cone of influence of the roots, through the kept latches only, and notes its sources and steps. */
  private explore(roots: readonly Literal[]): { choices: Literal[]; steps: Abstraction["steps"] } {
    const { netlist, kept } = this;
    const { latches, pulses, afterTick, scenario } = netlist.plc.loop;
    const hasWholePlant = latches.every(({ variable, term }) => !variable || kept.has(term));
    const [met, choices, moving] = [new Set([0]), [] as Literal[], new Set(hasWholePlant ? netlist.steps() : [])];
    const [stack, later] = [roots.toReversed(), [...moving].map(({ possible }) => possible)];
    // Every step may reset these, so they do not make one step differ from another.
    const common = new Set([afterTick, ...pulses.values()]);
    for (let literal = stack.pop(); literal !== undefined; literal = stack.pop() ?? later.pop()) {
      const node = literal >> 1;
      if (met.size === met.add(node).size) continue;
      const [operands, source] = [netlist.aig.operandsOf(node), netlist.sourceOfNode(node)];
      // The shallower operand is met first, and so lies higher in the order. A long chain of gates then extends its BDD
      // at the root, which is cheap.
      if (operands) stack.push(...operands);
      else if (!source) choices.push(2 * node);
      else for (const bit of source.bits) met.add(bit >> 1);
      const definition = source && kept.has(source.term) ? source.define?.({ left: 0 }) : undefined;
      if (source && definition) {
        for (const [at, bit] of source.bits.entries()) this.definitions.set(bit >> 1, definition[at]);
        stack.push(...definition);
      } else if (source) this.sources.push(source);
      const latch = source && kept.has(source.term) ? source.latch : undefined;
      if (!latch) continue;
      for (const step of netlist.stepsWriting(latch)) {
        if (common.has(latch) && step.event !== scenario.program.tick?.event) continue;
        moving.add(step);
        later.push(step.possible);
        stack.push(...(step.writes.get(latch)?.() ?? []));
      }
      stack.push(...netlist.afterScan(latch));
    }
    const others = netlist.steps().filter((step) => !moving.has(step));
    const steps = [...moving].sort((a, b) => a.event - b.event);
    const certain = others.find(({ possible }) => possible === HIGH);
    return {
      choices,
      steps: others.length > 0 ? [...steps, certain ?? { ...others[0], possible: HIGH, isOther: true }] : steps,
    };
  }
}
