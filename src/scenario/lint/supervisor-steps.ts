// Warns where a model's supervisor is nondeterministic, or acts on an unobservable event.
import { TupleTable } from "../../automata/tuple-table.js";
import { LimitError, unlessRefused } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { type Compiled, compile } from "../../model/compile.js";
import type { Expression } from "../../model/expression.js";
import type { AutomatonPart, Model, Part, Valuation } from "../../model/model.js";
import { choicesOf } from "../../model/rules.js";
import { readsOf, Solver, valuesIn } from "../../model/satisfy.js";
import { Stepper } from "../../model/stepper.js";
import type { EdgeChoice, System } from "../../model/system.js";
import { initialValuations } from "../../model/valuations.js";
import type { Context } from "../load/context.js";
import { warnOfObserver } from "../load/supervisor.js";

/** The search gives up after trying this many steps. */
const ALLOWANCE = 200_000;

/**
 * Explores the supervisor breadth first, and calls `look` with its number of steps at each state on each event, until
 * that returns true. The result is false if the search ran out of its allowance first.
 */
function search(
  model: Model,
  supervisor: System,
  look: (values: Valuation, event: number, count: number) => boolean,
): boolean {
  const width = model.variables.length;
  const mostStates = ALLOWANCE / (model.events.length + 1);
  const [stepper, states] = [new Stepper(supervisor), new TupleTable()];
  for (const start of initialValuations(supervisor, width)) {
    if (states.intern(start, width) > mostStates) break;
  }
  for (let state = 0; state < states.size; state++) {
    if (state > mostStates) return false;
    const values: Valuation = states.data.slice(state * width, (state + 1) * width);
    for (let event = 0; event < model.events.length; event++) {
      const count = stepper.steps(values, event);
      const after = count > 0 ? values.slice() : values;
      for (let step = 0; step < count && states.size <= mostStates + 1; step++) {
        stepper.apply(step, after);
        states.intern(after, width);
      }
      if (look(values, event, count)) return true;
    }
  }
  return true;
}

/** Whether a condition is satisfiable. If the solver gives up, it is assumed to be. */
function mayHold(condition: Expression, { variables }: Model): boolean {
  const tooMany = (): LimitError => new LimitError("too many values to try");
  const solver = new Solver((variable) => valuesIn(variables[variable]), tooMany, ALLOWANCE);
  return unlessRefused(() => solver.solve([condition]) !== undefined) ?? true;
}

const supervisorsOf = ({ parts }: Model): AutomatonPart[] =>
  parts.flatMap((part) => (part.form === "automaton" && part.kind === "supervisor" ? part : []));

/** Warns of each supervisor automaton that changes its state on an unobservable event. */
export function warnOfUnobservableMoves(model: Model, context: Context): void {
  for (const { name, edges, span } of supervisorsOf(model)) {
    const move = edges.find(
      ({ from, event, to, updates }) => !model.events[event].observable && (from !== to || updates.length > 0),
    );
    if (move)
      warnOfObserver(context, `the supervisor ${quote(name)}`, move.location ?? span, model.events[move.event].name);
  }
}

/** Warns of a supervisor's edges whose guards overlap in a reachable state at which their event is enabled. */
export function warnOfChoices(model: Model, supervisor: System, context: Context): void {
  const suspects = model.events.map((): (EdgeChoice & { holds: Compiled })[] => []);
  for (const part of supervisorsOf(model)) {
    for (const event of part.alphabet) {
      for (const choice of choicesOf(part, event))
        if (mayHold(choice.when, model)) suspects[event].push({ ...choice, holds: compile(choice.when) });
    }
  }
  const [first] = suspects.flat();
  if (!first) return;
  let found: EdgeChoice | undefined;
  const isWhole = search(model, supervisor, (values, event, count) => {
    if (count > 1) found = suspects[event].find(({ holds }) => holds(values) === 1);
    return found !== undefined;
  });
  if (found) warnOfObserver(context, `the supervisor ${quote(found.automaton)}`, found.location);
  else if (!isWhole) {
    const cause = `the supervisor ${quote(first.automaton)} has edges whose guards overlap, and may be nondeterministic`;
    context.warn("supervisor-as-observer", `${cause} (the search for such a step was cut short)`, first.location);
  }
}

/** Warns of a supervisor that would block an unobservable step. Its estimate omits the step, but the plant takes it. */
export function warnOfUnobservableObjections(model: Model, plant: System, supervisor: System, context: Context): void {
  const stepper = new Stepper(plant);
  const hasSay = (part: Part, event: number): boolean => {
    if (part.kind === "plant" || !supervisor.enforcement?.enforced.includes(part.kind)) return false;
    if (part.form === "automaton") return part.alphabet.includes(event) && !part.monitors.includes(event);
    if (part.form === "condition") return part.event === event;
    return stepper.written(event).some((variable) => readsOf(part.holds).includes(variable));
  };
  const objectors = new Map(
    model.events.flatMap(({ observable }, event) => {
      const parts = observable ? [] : model.parts.filter((part) => hasSay(part, event));
      return parts.length > 0 ? [[event, parts]] : [];
    }),
  );
  if (objectors.size === 0) return;
  const found = new Set<number>();
  const isWhole = search(model, supervisor, (values, event, count) => {
    if (objectors.has(event) && stepper.steps(values, event) > count) found.add(event);
    return found.size === objectors.size;
  });
  for (const [event, parts] of objectors) {
    if (isWhole && !found.has(event)) continue;
    const { name, location } = model.events[event];
    const cause = `the supervisor ${found.has(event) ? "objects" : "may object"} to the unobservable event ${quote(name)}, which it cannot block`;
    const limit = found.has(event) ? "" : " (the search for such a step was cut short)";
    const effect = `it leaves that step out, and the plant still takes it${limit}`;
    context.warn("unobservable-objection", `${cause}: ${effect}`, parts.length === 1 ? parts[0].span : location, name);
  }
}
