// One variable of the plant as a small automaton over its values. Guards that read other variables are taken to hold.
import type { Transition } from "../../../automata/automaton.js";
import { between } from "../../../base/arrays.js";
import { cached, once } from "../../../base/cached.js";
import { compile } from "../../../model/compile.js";
import { type Expression, variablesOf } from "../../../model/expression.js";
import type { AutomatonPart, Model } from "../../../model/model.js";

export type SketchArrow = Omit<Transition, "weight">;

export interface Sketch {
  /** The variable's values, in an order that makes many arrows join neighbours. */
  readonly values: readonly number[];
  readonly arrows: readonly SketchArrow[];
}

/** A variable with more values than this is not drawn. */
const MOST_VALUES = 200;

/** The arrows of a data variable: the updates whose new value depends on nothing else. */
function updateArrows(model: Model, automata: AutomatonPart[], variable: number, values: number[]): SketchArrow[] {
  const isOwn = (expression: Expression): boolean => variablesOf(expression).every((other) => other === variable);
  const valuation = new Int32Array(model.variables.length);
  const at = (expression: Expression, value: number): number => {
    valuation[variable] = value;
    return compile(expression)(valuation);
  };
  return automata
    .flatMap(({ edges }) => edges)
    .flatMap(({ event, guard, updates }) =>
      updates
        .filter((update) => update.variable === variable && isOwn(update.value))
        .flatMap(({ value, when }) => {
          const terms = [guard, when].flatMap((term) => (term.op === "and" ? term.operands : [term])).filter(isOwn);
          return values
            .filter((from) => terms.every((term) => at(term, from) === 1))
            .map((from) => ({ from, event, to: at(value, from) }));
        }),
    )
    .filter(({ from, to }) => from !== to && values.includes(to));
}

function depthFirst(starts: readonly number[], arrows: readonly SketchArrow[]): number[] {
  const found = new Set<number>();
  const visit = (value: number): void => {
    if (found.has(value)) return;
    found.add(value);
    for (const { from, to } of arrows) if (from === value) visit(to);
  };
  for (const start of starts) visit(start);
  return [...found];
}

function draw(model: Model, variable: number): Sketch | undefined {
  const { min, max, role, initial } = model.variables[variable];
  if (max - min >= MOST_VALUES) return undefined;
  const values = between(min, max + 1);
  const automata = model.parts.filter((part) => part.form === "automaton");
  if (role === "data") return { values, arrows: updateArrows(model, automata, variable, values) };
  if (role === "input") {
    const arrows = model.events.flatMap(({ sets }, event) =>
      sets?.variable === variable
        ? values.filter((from) => from !== sets.value).map((from) => ({ from, event, to: sets.value }))
        : [],
    );
    return { values, arrows };
  }
  const arrows = automata.find(({ location }) => location === variable)?.edges ?? [];
  return { values: depthFirst([...initial, ...values], arrows), arrows };
}

const sketches = cached((model: Model) => model.variables.map((_, variable) => once(() => draw(model, variable))));

export const sketchOf = (model: Model, variable: number): Sketch | undefined => sketches(model)[variable]();
