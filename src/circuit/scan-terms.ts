// One scan of a PLC program as terms, by symbolic execution: both sides of a branch are run and their results merged,
// and loops are unrolled. The cost is linear in the unrolled program.
import { LINT } from "../plc/data-types.js";
import type { PlcBlock, PlcConditional, PlcExpression, PlcStatement } from "../plc/program.js";
import type { Term, Terms } from "./terms.js";

/** The most loop iterations that are unrolled in all, and the most of one loop whose exit depends on the data. */
const [MOST_ROUNDS, MOST_OPEN_ROUNDS] = [100_000, 130];

type Changes = ReadonlyMap<number, Term>;

/** The key in `values` of the condition that the block with a label is being exited. Slots have the keys from 0 up. */
const leavingKey = (label: number): number => -1 - label;

class Execution {
  readonly faults: Term[] = [];
  private readonly values = new Map<number, Term>();
  /** The earlier values of what the current branch has written. */
  private overwritten = new Map<number, Term>();
  /** The path condition of the current statement. */
  private path: Term;
  private readonly openLabels: number[] = [];
  private rounds = 0;

  constructor(
    private readonly terms: Terms,
    private readonly before: (slot: number) => Term,
  ) {
    this.path = terms.true;
  }

  read(key: number): Term {
    return this.values.get(key) ?? (key < 0 ? this.terms.false : this.before(key));
  }

  /** Runs statements from a position on. Those of a loop start again at their end. */
  run(statements: readonly PlcStatement[], start = 0, loop?: PlcBlock, openRounds = 0): void {
    const { terms } = this;
    for (let at = start; loop || at < statements.length; ) {
      if (at === statements.length) {
        if (++this.rounds > MOST_ROUNDS || openRounds > MOST_OPEN_ROUNDS) {
          this.failIf(terms.true);
          return;
        }
        at = 0;
        continue;
      }
      const statement = statements[at++];
      this.execute(statement);
      if (statement.form === "assign") continue;
      const leaves = terms.any(this.openLabels.map((label) => this.read(leavingKey(label))));
      if (leaves === terms.false) continue;
      if (leaves === terms.true) return;
      // The rest runs as a branch, so that a loop's counter stays a constant in it.
      const rest = this.branch(terms.not(leaves), () => {
        for (const label of this.openLabels) this.write(leavingKey(label), terms.false);
        this.run(statements, at, loop, openRounds + 1);
      });
      this.merge([[terms.not(leaves), rest]], new Map());
      return;
    }
  }

  private write(key: number, value: Term): void {
    if (!this.overwritten.has(key)) this.overwritten.set(key, this.read(key));
    this.values.set(key, value);
  }

  private failIf(condition: Term): void {
    this.faults.push(this.terms.and(this.path, condition));
  }

  /** Does some work with a condition added to the path condition. */
  private where<T>(condition: Term, work: () => T): T {
    const outer = this.path;
    this.path = this.terms.and(outer, condition);
    const result = work();
    this.path = outer;
    return result;
  }

  /** What a branch would change. It leaves the values as they were. */
  private branch(condition: Term, work: () => void): Changes {
    const outer = this.overwritten;
    this.overwritten = new Map();
    this.where(condition, work);
    const changes = new Map([...this.overwritten.keys()].map((key) => [key, this.read(key)]));
    for (const [key, value] of this.overwritten) this.values.set(key, value);
    this.overwritten = outer;
    return changes;
  }

  /** Joins branches: the changes of the first whose condition holds take effect. */
  private merge(sides: readonly (readonly [Term, Changes])[], otherwise: Changes): void {
    for (const key of new Set([...sides.flatMap(([, changes]) => [...changes.keys()]), ...otherwise.keys()])) {
      const old = this.read(key);
      const chosen = (rest: Term, [condition, changes]: readonly [Term, Changes]): Term =>
        this.terms.select(condition, changes.get(key) ?? old, rest);
      this.write(key, sides.reduceRight(chosen, otherwise.get(key) ?? old));
    }
  }

  private choose({ branches, otherwise }: PlcConditional): void {
    const { terms } = this;
    const sides: [Term, Changes][] = [];
    let [isOpen, last] = [terms.true, otherwise];
    for (const { condition, body } of branches) {
      const holds = this.where(isOpen, () => this.evaluate(condition));
      if (holds === terms.true) {
        last = body;
        break;
      }
      if (holds !== terms.false) sides.push([holds, this.branch(terms.and(isOpen, holds), () => this.run(body))]);
      isOpen = terms.and(isOpen, terms.not(holds));
    }
    if (sides.length === 0) this.run(last);
    else
      this.merge(
        sides,
        this.branch(isOpen, () => this.run(last)),
      );
  }

  private execute(statement: PlcStatement): void {
    const { terms } = this;
    if (statement.form === "assign") {
      const { target } = statement;
      const value = this.evaluate(statement.value);
      if (target.form === "slot") this.write(target.slot, value);
      else
        for (const [slot, isMeant] of this.elements(target.slots, target.index))
          this.write(slot, terms.select(isMeant, value, this.read(slot)));
    } else if (statement.form === "if") this.choose(statement);
    else if (statement.form === "exit") this.write(leavingKey(statement.label), terms.true);
    else {
      this.openLabels.push(statement.label);
      this.run(statement.body, 0, statement.form === "loop" ? statement : undefined);
      this.write(leavingKey(this.openLabels.pop() as number), terms.false);
    }
  }

  /** The slots that an index may stand for, each with the condition that it does. */
  private elements(slots: readonly number[], index: PlcExpression): [number, Term][] {
    const position = this.evaluate(index);
    if (position.operator === "constant") return [[slots[position.value] ?? slots[0], this.terms.true]];
    return slots.map((slot, at) => [slot, this.terms.compare("eq", position, at)]);
  }

  private evaluate(expression: PlcExpression): Term {
    const { terms } = this;
    if (expression.form === "constant") return terms.constant(expression.type, expression.value);
    if (expression.form === "slot") return this.read(expression.slot);
    if (expression.form === "element") {
      const [[first], ...others] = this.elements(expression.slots, expression.index);
      return others.reduce((rest, [slot, isMeant]) => terms.select(isMeant, this.read(slot), rest), this.read(first));
    }
    const { operator, type } = expression;
    const [first, ...others] = expression.operands;
    const a = this.evaluate(first);
    const isLazy = operator === "select" || (type.kind === "bool" && (operator === "and" || operator === "or"));
    const [b, c] = others.map((operand, at) =>
      this.where(!isLazy ? terms.true : at === 0 && operator !== "or" ? a : terms.not(a), () => this.evaluate(operand)),
    );
    if (operator === "index") {
      this.failIf(terms.or(terms.compare("lt", a, b.value), terms.compare("gt", a, c.value)));
      return terms.apply("sub", LINT, a, b);
    }
    if (operator === "div" && type.kind !== "real") this.failIf(terms.compare("eq", b, 0));
    return terms.apply(operator, type, ...[a, b, c].slice(0, expression.operands.length));
  }
}

/**
 * `before` gives each slot's value at the start of the scan, and `after` that at its end. `fault` is the condition that
 * the scan fails, or needs more iterations of a loop than were unrolled.
 */
export function scanTerms(terms: Terms, body: readonly PlcStatement[], before: (slot: number) => Term) {
  const execution = new Execution(terms, before);
  execution.run(body);
  return { after: (slot: number): Term => execution.read(slot), fault: terms.any(execution.faults) };
}
