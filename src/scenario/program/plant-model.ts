// Adapts the plant's model to its program: driven variables lose their events, and free inputs are added.
import { between } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { distinct, quote } from "../../base/text.js";
import { isIn, variablesOf } from "../../model/expression.js";
import { Lowering, withEventsInUse } from "../../model/lower.js";
import { BOOL_DOMAIN, type Model, type ModelEvent, type Variable, valueName } from "../../model/model.js";
import type { System } from "../../model/system.js";
import { initialValuations } from "../../model/valuations.js";
import type { Slot } from "../../plc/program.js";

/** The events `x=v` of an input. */
function settingEvents(input: Variable, variable: number): ModelEvent[] {
  return between(input.min, input.max + 1).map((value) => ({
    ...bareEvent(`${input.name}=${valueName(input, value)}`, input.location),
    sets: { variable, value },
  }));
}

/** An event that no part of the model has. */
export const bareEvent = (name: string, location?: SourceLocation): ModelEvent => ({
  name,
  controllable: false,
  observable: true,
  location,
});

export function checkPlantAlone(
  { parts, variables }: Model,
  driven: ReadonlySet<number>,
  location: SourceLocation,
): void {
  for (const part of parts) {
    const title = quote(part.form === "automaton" ? part.name : part.text);
    if (part.kind !== "plant") {
      const advice =
        part.kind === "requirement" ? `say what must not happen under "hazards"` : "the program takes its place";
      const cause = `beside "program" the model is the plant alone, and ${title} is a ${part.kind}; ${advice}`;
      throw new InputError(cause, part.span ?? location);
    }
    const read = part.form === "invariant" ? variablesOf(part.holds).find((one) => driven.has(one)) : undefined;
    if (read === undefined) continue;
    const cause = `the invariant ${title} reads ${quote(variables[read].name)}, which the program drives and no plant can refuse`;
    throw new InputError(`${cause}; guard the edges with it instead`, part.span ?? location);
  }
}

/**
 * The model with a new `input` for each free slot, after its own variables. `starts` has the first value of each driven
 * variable, which keeps no event.
 */
export function withProgramInputs(model: Model, starts: ReadonlyMap<number, number>, free: readonly Slot[]): Model {
  const first = model.variables.length;
  const names = distinct([...model.variables, ...free].map(({ name }) => name)).slice(first);
  const added = free.map(
    ({ location }, at): Variable => ({
      name: names[at],
      kind: "plant",
      role: "input",
      ...BOOL_DOMAIN,
      initial: [],
      location,
    }),
  );
  const variables = [...model.variables, ...added];
  const values = [...starts, ...free.map(({ initial }, at) => [first + at, initial])];
  return withEventsInUse({
    ...model,
    variables,
    events: [
      ...model.events.map((event) => (event.sets && starts.has(event.sets.variable) ? bareEvent(event.name) : event)),
      ...added.flatMap((input, at) => settingEvents(input, first + at)),
    ],
    initial: [
      ...model.initial,
      ...values.map(([variable, value]) => ({
        kind: "plant" as const,
        holds: isIn(variable, [value]),
        span: variables[variable].location,
      })),
    ],
  });
}

/** The plant of a model, which must have one initial state. */
export function plantOf(model: Model, location: SourceLocation): System {
  const plant = new Lowering(model, location).plant();
  const [first, second] = initialValuations(plant, model.variables.length);
  const open = second && model.variables.find((_, variable) => first[variable] !== second[variable]);
  if (!open) return plant;
  const cause = `beside "program" the plant must have one initial state, and ${quote(open.name)} can start in several`;
  throw new InputError(cause, open.location ?? location);
}
