// Where the circuit starts. With several initial states, inputs choose one in a cycle of its own.
import type { Model } from "../../model/model.js";
import type { System } from "../../model/system.js";
import type { Aig, Literal } from "./aig.js";
import { CircuitState, type Words } from "./state.js";
import { constantWord, inputWord, type Word } from "./words.js";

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
  const values = new Map(
    systems.flatMap(({ variables, initial }) =>
      variables.map((variable, at) => [variable, initial.values[at]] as const),
    ),
  );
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
