import type { SourceLocation } from "../../base/errors.js";
import type { Hazard, Origin } from "../scenario.js";
import { placeOfName } from "./automata.js";
import type { Context } from "./context.js";
import type { Subject } from "./subject.js";

const NO_AUTOMATA: Subject["parts"] = { plant: [], requirement: [], supervisor: [] };

export function originOf(
  { model, scope = model, parts = NO_AUTOMATA, modelFile }: Pick<Subject, "model"> & Partial<Subject>,
  hazards: readonly Hazard[],
  context: Context,
): Origin {
  const byVariable = [...parts.plant, ...parts.requirement];
  const filed = new Map(scope.events.map((event) => [event.name, event]));
  const fallback = (): SourceLocation => context.placeOfKey(modelFile === undefined ? "plant" : "model");
  return {
    file: context.file,
    modelFile,
    reflagged: model.events.flatMap(({ name, controllable, observable }, event) =>
      filed.get(name)?.controllable === controllable && filed.get(name)?.observable === observable ? [] : event,
    ),
    hazardNames: hazards.flatMap(({ name }) => name ?? []),
    isTyped: (variable) => variable < byVariable.length && byVariable[variable].file === undefined,
    placeOfState(variable, value) {
      const part = byVariable.at(variable);
      if (part) return placeOfName(part, "states", part.automaton.states[value], context);
      return model.variables[variable]?.place ?? fallback();
    },
    placeOfEvent(event) {
      const { name, place } = model.events[event];
      const part = parts.plant.find(({ automaton }) => automaton.events.includes(name));
      return part ? placeOfName(part, "events", name, context) : (place ?? fallback());
    },
    placeOfKey: (key) => context.placeOfKey(key),
  };
}
