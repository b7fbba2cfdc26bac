// The shape of a scenario file. scenario.schema.json is generated from it.
import * as z from "zod/mini";
import { described, name, nameList, strictMap } from "../files/shape.js";
import { inlineShape } from "../formats/inline.js";
import { READINGS } from "./scenario.js";

const AUTOMATON = "the path of a model file, or an automaton";

const text = z.optional(z.nullable(z.string({ error: "text" })));
const path = described(name, "A .fsm, .gen, .wmod or .json file, relative to this one.");

const automatonShape = {
  ...inlineShape,
  file: z.optional(path),
  component: z.optional(described(name, "The one component to take from a .wmod file.")),
};
const automaton = z.union([path, strictMap(automatonShape)], { error: AUTOMATON });
const modules = described(z.array(automaton, { error: "a list of automata" }), "Automata that run side by side.");
const system = z.union([path, strictMap({ ...automatonShape, modules: z.optional(modules) })], { error: AUTOMATON });

const condition = z.record(z.string(), nameList("This module's unsafe states."));
const unsafe = z.union([
  name,
  condition,
  z.array(z.union([name, condition], { error: "a state or a map from modules to states" })),
  z.null(),
]);

export const scenarioSchema = strictMap({
  $schema: text,
  name: text,
  description: text,
  plant: described(system, "The system under control."),
  events: z.optional(
    described(
      z.nullable(
        strictMap({
          controllable: nameList("Events that the supervisor can disable."),
          uncontrollable: nameList("Events that the supervisor cannot disable."),
          observable: nameList("Events that a sensor reports."),
          unobservable: nameList("Events that no sensor reports."),
        }),
      ),
      "Overrides the flags of the events named.",
    ),
  ),
  unsafe: z.optional(
    described(unsafe, "Unsafe states. With modules, each is a map from modules to states that all hold at once."),
  ),
  supervisor: z.optional(described(system, "Left out, the most permissive safe supervisor is synthesized.")),
  unlisted: z.optional(
    described(
      z.enum(READINGS, { error: "allowed or disabled" }),
      "What the supervisor does with a controllable event that it has no transition for.",
    ),
  ),
  attacker: z.optional(
    described(
      z.nullable(
        strictMap({
          insert: nameList("Observable events whose reading the attacker can fake."),
          erase: nameList("Observable events whose reading the attacker can hide."),
          enable: nameList("Controllable events that the attacker can permit against the supervisor."),
        }),
      ),
      "What the attacker can do.",
    ),
  ),
});

export type ScenarioSource = z.input<typeof scenarioSchema>;
export type SystemSource = z.input<typeof system>;
export type AutomatonSource = z.input<typeof automaton>;

/** For editors. They read `01`, `on` and `null` as other types than text, so every scalar passes for a name. */
export function scenarioJsonSchema(): object {
  const schema = z.toJSONSchema(scenarioSchema, {
    target: "draft-7",
    io: "input",
    override: ({ jsonSchema }) => {
      if (jsonSchema.type === "string" && !jsonSchema.enum)
        Object.assign(jsonSchema, { type: ["string", "number", "boolean", "null"] });
    },
  });
  return { title: "Feint scenario", ...schema };
}
