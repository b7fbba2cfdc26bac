// No supervisor can block an unobservable step. One that objects to it leaves it out, and the plant still takes it.
import { RunTable } from "../automata/run-table.js";
import { quote } from "../base/text.js";
import type { Model, Part, Valuation } from "../model/model.js";
import { readsOf } from "../model/satisfy.js";
import { initialValuations } from "../model/starts.js";
import { Stepper } from "../model/stepper.js";
import type { System } from "../model/system.js";
import type { Context } from "./context.js";

/** The search gives up after trying this many steps. */
const ALLOWANCE = 200_000;

/** The events among `suspects` to which S objects at a state that it reaches, and whether it saw every state. */
function objectedTo(
  model: Model,
  plant: Stepper,
  supervisor: System,
  suspects: readonly number[],
): [Set<number>, boolean] {
  const width = model.variables.length;
  const mostStates = ALLOWANCE / (model.events.length + 1);
  const [stepper, states, found] = [new Stepper(supervisor), new RunTable(), new Set<number>()];
  for (const start of initialValuations(supervisor, width)) {
    if (states.intern(start, width) > mostStates) break;
  }
  for (let state = 0; state < states.size && found.size < suspects.length; state++) {
    if (state > mostStates) return [found, false];
    const values: Valuation = states.data.slice(state * width, (state + 1) * width);
    for (let event = 0; event < model.events.length; event++) {
      const count = stepper.steps(values, event);
      const after = count > 0 ? values.slice() : values;
      for (let step = 0; step < count && states.size <= mostStates + 1; step++) {
        stepper.apply(step, after);
        states.intern(after, width);
      }
      if (suspects.includes(event) && plant.steps(values, event) > count) found.add(event);
    }
  }
  return [found, true];
}

export function warnOfHiddenObjections(model: Model, plant: System, supervisor: System, context: Context): void {
  const stepper = new Stepper(plant);
  const hasSay = (part: Part, event: number): boolean => {
    if (part.kind === "plant" || !supervisor.casting?.enforced.includes(part.kind)) return false;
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
  const [found, isWhole] = objectedTo(model, stepper, supervisor, [...objectors.keys()]);
  for (const [event, parts] of objectors) {
    if (isWhole && !found.has(event)) continue;
    const { name, place } = model.events[event];
    const cause = `the supervisor ${found.has(event) ? "objects" : "may object"} to the unobservable event ${quote(name)}, which it cannot block`;
    const limit = found.has(event) ? "" : " (the search for such a step was cut short)";
    context.warn(
      `${cause}: it leaves that step out, and the plant still takes it${limit}`,
      parts.length === 1 ? parts[0].place : place,
    );
  }
}
