// A valuation of a model's variables in a circuit, the expressions over it, and the one at which the circuit starts.
import { getOrCompute } from "../base/cached.js";
import type { Expression } from "../model/expression.js";
import type { Model } from "../model/model.js";
import type { System } from "../model/system.js";
import { type Aig, inverse, type Literal } from "./aig.js";
import {
  constantWord,
  hasValue,
  inputWord,
  muxWords,
  register,
  store,
  truthWord,
  WORD_OPERATIONS,
  type Word,
} from "./words.js";

/** A word for each of some variables, by number. */
export type Words = ReadonlyMap<number, Word>;

export class CircuitState {
  private readonly known = new Map<Expression, Word>();

  constructor(
    readonly aig: Aig,
    private readonly words: Words,
  ) {}

  word(variable: number): Word {
    return this.words.get(variable) as Word;
  }

  /** The same state, but for some variables. */
  with(changes: Words): CircuitState {
    return new CircuitState(this.aig, new Map([...this.words, ...changes]));
  }

  /**
   * Makes this state's registers take these values in each time step in which `when` holds. It ignores other variables.
   */
  store(when: Literal, changes: Words): void {
    for (const [variable, value] of changes)
      if (this.words.has(variable)) store(this.aig, this.word(variable), when, value);
  }

  is(variable: number, value: number): Literal {
    return hasValue(this.aig, this.word(variable), value);
  }

  holds(condition: Expression): Literal {
    return this.value(condition).bits[0];
  }

  value(expression: Expression): Word {
    return getOrCompute(this.known, expression, () => this.evaluate(expression));
  }

  private evaluate(expression: Expression): Word {
    const { aig } = this;
    switch (expression.op) {
      case "constant":
        return constantWord(expression.value);
      case "variable":
        return this.word(expression.variable);
      case "in":
        return truthWord(aig.any(expression.values.map((value) => this.is(expression.variable, value))));
      case "not":
        return truthWord(inverse(this.holds(expression.operands[0])));
      case "and":
        return truthWord(aig.all(expression.operands.map((operand) => this.holds(operand))));
      case "or":
        return truthWord(aig.any(expression.operands.map((operand) => this.holds(operand))));
      case "if": {
        const [condition, then, otherwise] = expression.operands;
        return muxWords(aig, this.holds(condition), this.value(then), this.value(otherwise));
      }
      default: {
        const [left, right] = expression.operands;
        return WORD_OPERATIONS[expression.op](aig, this.value(left), this.value(right));
      }
    }
  }
}

/** A register for each of the variables, which is named `owner:variable` and starts at its value in `resets`. */
export function registersOf(
  aig: Aig,
  model: Model,
  owner: string,
  variables: Iterable<number>,
  resets: ReadonlyMap<number, number>,
): CircuitState {
  const words = [...variables].map((number): [number, Word] => {
    const variable = model.variables[number];
    return [number, register(aig, `${owner}:${variable.name}`, variable, resets.get(number) as number)];
  });
  return new CircuitState(aig, new Map(words));
}

/** Where the circuit starts. With several initial states, inputs choose one in an extra first time step. */
export interface CircuitStart {
  /** For each variable, the value that its latches are reset to. */
  readonly resets: ReadonlyMap<number, number>;
  /** The inputs that choose a value for each variable that has several. */
  readonly chosen: Words;
  /** The state that those inputs make. */
  readonly state: CircuitState;
  /** Whether that is an initial state of every system. */
  readonly isInitial: Literal;
}

export function circuitStartOf(aig: Aig, model: Model, systems: readonly System[]): CircuitStart {
  const values = new Map<number, readonly number[]>();
  for (const { variables, initial } of systems)
    for (const [at, variable] of variables.entries()) values.set(variable, initial.values[at]);
  const [words, chosen] = [new Map<number, Word>(), new Map<number, Word>()];
  for (const [number, own] of values) {
    const variable = model.variables[number];
    if (own.length > 1) chosen.set(number, inputWord(aig, `start:${variable.name}`, variable));
    words.set(number, chosen.get(number) ?? constantWord(own[0]));
  }
  const state = new CircuitState(aig, words);
  return {
    resets: new Map([...values].map(([variable, own]) => [variable, own[0]])),
    chosen,
    state,
    isInitial: aig.all([
      ...[...values].map(([variable, own]) => aig.any(own.map((value) => state.is(variable, value)))),
      ...systems.map(({ initial }) => state.holds(initial.holds)),
    ]),
  };
}
