import type { SourceLocation } from "../../base/errors.js";
import type { Hazard, Origin } from "../scenario.js";
import { locationOfName } from "./automata.js";
import type { Context } from "./context.js";
import type { Subject } from "./subject.js";

const NO_AUTOMATA: Subject["automata"] = { plant: [], requirement: [], supervisor: [] };

export function originOf(
  { model, scope = model, automata = NO_AUTOMATA, modelFile }: Pick<Subject, "model"> & Partial<Subject>,
  hazards: readonly Hazard[],
  context: Context,
): Origin {
  const byVariable = [...automata.plant, ...automata.requirement];
  const filed = new Map(scope.events.map((event) => [event.name, event]));
  const fallback = (): SourceLocation => context.locationOfKey(modelFile === undefined ? "plant" : "model");
  return {
    file: context.file,
    modelFile,
    sources: () => context.sources,
    reflagged: model.events.flatMap(({ name, controllable, observable }, event) =>
      filed.get(name)?.controllable === controllable && filed.get(name)?.observable === observable ? [] : event,
    ),
    hazardNames: hazards.flatMap(({ name }) => name ?? []),
    locationOfState(variable, value) {
      const entry = byVariable.at(variable);
      if (entry) return locationOfName(entry, "states", entry.automaton.states[value], context);
      return model.variables[variable]?.location ?? fallback();
    },
    locationOfEvent(event) {
      const { name, location } = model.events[event];
      const entry = automata.plant.find(({ automaton }) => automaton.events.includes(name));
      return entry ? locationOfName(entry, "events", name, context) : (location ?? fallback());
    },
    locationOfKey: (key) => context.locationOfKey(key),
  };
}
