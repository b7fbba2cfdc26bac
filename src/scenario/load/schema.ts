// The shape of a scenario file. scenario.schema.json is generated from it.
import * as z from "zod/mini";
import { joined } from "../../base/text.js";
import { described, name, nameList, optionalKey, strictMap } from "../../files/shape.js";
import { inlineShape } from "../../formats/inline.js";
import { DIALECT_NAMES, NETWORK_ORDERS } from "../../plc/dialect.js";
import { INITIAL_VIEWS, MONITORS, READINGS, SEVERITIES } from "../scenario.js";

const AUTOMATON = "the path of a model file, or an automaton";

const text = z.optional(z.nullable(z.string({ error: "text" })));
const path = described(name, "A .fsm, .gen, .wmod, .xml, .xmd or .json file, relative to this one.");

const automatonShape = {
  ...inlineShape,
  file: z.optional(path),
  component: optionalKey(name, "The one component to take from a .wmod file."),
};
const automaton = z.union([path, strictMap(automatonShape)], { error: AUTOMATON });
const automata = z.union([path, strictMap(automatonShape), z.array(automaton)], { error: "a list of automata" });
const modules = described(automata, "Automata that run side by side.");
const system = z.union([path, strictMap({ ...automatonShape, modules: z.optional(modules) })], { error: AUTOMATON });

/** A name, a map, a list of those, or nothing. */
const namesOrMaps = <T extends z.ZodMiniType>(map: T, error: string) =>
  z.union([name, map, z.array(z.union([name, map], { error })), z.null()], { error });

const condition = z.record(z.string(), nameList("This module's unsafe states, or this variable's unsafe values."));
const unsafe = namesOrMaps(condition, "a state, an expression or a map from modules to states");

const byName = <T extends z.ZodMiniType>(
  value: T,
  words: string,
): z.ZodMiniNullable<z.ZodMiniRecord<z.ZodMiniString, T>> =>
  z.nullable(z.record(z.string(), value, { error: `a map from names to ${words}` }));

/** One of these words. */
const oneOf = <const T extends readonly string[]>(words: T): z.ZodMiniEnum<z.core.util.ToEnum<T[number]>> =>
  z.enum(words, { error: joined(words, "or") });

/** The shape of a truth value. YAML 1.2 spells each of the two in three ways. */
const truth = z.enum(["true", "True", "TRUE", "false", "False", "FALSE"], { error: "true or false" });

const WHOLE_NUMBER = "a whole number, 0 or more";
const bound = z.string({ error: WHOLE_NUMBER }).check(z.regex(/^\d+$/, { error: WHOLE_NUMBER }));

const aboutShape = {
  label: described(text, "A title in plain words, shown in place of the name."),
  description: described(text, "A sentence or two for the reader of a report."),
};
const severity = z.optional(oneOf(SEVERITIES));
const about = strictMap({
  hazards: z.optional(byName(strictMap({ ...aboutShape, severity }), "descriptions")),
  devices: z.optional(byName(strictMap(aboutShape), "descriptions")),
});

const sourceFiles = z.union([name, z.array(name)], { error: "a path or a list of paths" });
const plcShape = {
  file: described(sourceFiles, "The program's files, or its project's folder, relative to this one."),
  name: optionalKey(name, "The program to judge, if there are several and no configuration names one."),
  inputs: optionalKey(
    byName(name, "expressions"),
    "For a variable of the program, the expression over the plant that it reads.",
  ),
  outputs: optionalKey(
    byName(name, "variables"),
    "For an input of the model, the variable of the program that drives it.",
  ),
  settings: optionalKey(
    byName(nameList("The values. The first is the one that it starts at."), "values"),
    "For a variable that an operator writes, the values that it may be given.",
  ),
  pulses: nameList("Outputs that the plant sees as true until its next tick, even if they are so for one scan only."),
  dialect: optionalKey(oneOf(DIALECT_NAMES), "The compiler whose meaning the code has."),
  order: optionalKey(
    oneOf(NETWORK_ORDERS),
    "Whether rungs and blocks run in the order in which they are drawn, or in that of the file.",
  ),
  alarm: optionalKey(name, "A condition on the program's variables, in Structured Text."),
};
const plc = strictMap(plcShape);
const programShape = {
  ...plcShape,
  file: z.optional(plcShape.file),
  plcs: optionalKey(
    byName(z.union([name, plc], { error: "a path, or a map with a file" }), "PLCs"),
    "Several PLCs, each with its own files, names and alarm.",
  ),
  cycle: optionalKey(name, "The length of one scan, such as 20ms. By default it is the interval of the task."),
  tick: optionalKey(name, "The time that passes in the plant's event tick, such as 500ms."),
};
const program = z.union([name, strictMap(programShape)], { error: "a path, or a map with a file" });

const events = strictMap({
  controllable: nameList("Events that the supervisor can disable."),
  uncontrollable: nameList("Events that the supervisor cannot disable."),
  observable: nameList("Events that a sensor reports."),
  unobservable: nameList("Events that no sensor reports."),
  forced: nameList("Commands, which come before any other observable event once the supervisor allows them."),
  internal: nameList("Events on no wire, such as a timer that runs out. No attacker can touch them."),
  needed: nameList("Events that the plant must be able to do when there is no attack."),
});

const number = z.string({ error: "a number" });
const limits = strictMap({
  min: optionalKey(number, "The least value that it can be forged to."),
  max: optionalKey(number, "The greatest value that it can be forged to."),
  bias: optionalKey(number, "The most by which a forgery can differ from the truth."),
});

const attacker = strictMap({
  insert: nameList("Observable events whose reading the attacker can fake."),
  erase: nameList("Observable events whose reading the attacker can hide."),
  enable: nameList("Controllable events that the attacker can permit against the supervisor."),
  compromised: nameList("Devices over whose events the attacker has every power."),
  values: optionalKey(
    byName(nameList("The values."), "values"),
    "The values to try and to offer first, for signals of a program.",
  ),
  limits: optionalKey(byName(limits, "limits"), "How far each number of a program can be forged."),
  disable: nameList("Controllable events that the attacker can hold back."),
  replace: optionalKey(
    byName(nameList("The events that the supervisor can be given instead."), "events"),
    "For an observable event, those whose reading the attacker can put in its place.",
  ),
  budget: optionalKey(bound, "The most times that the attacker interferes in all."),
  burst: optionalKey(bound, "The most events that the attacker inserts in a row."),
  interruptible: optionalKey(truth, "Whether the plant may move before the attacker inserts."),
});

const bySubject = z.record(z.string(), nameList("What the warning is about."));
const accept = namesOrMaps(bySubject, "a warning's code, or code:subject");

/** What the `unsafe` of the library's options may hold. */
export const unsafeSchema = strictMap({ unsafe });

export const scenarioSchema = strictMap({
  $schema: text,
  name: text,
  description: text,
  plant: optionalKey(system, "The system under control."),
  requirements: optionalKey(
    z.nullable(automata),
    "Automata that watch the plant. A step that one has no transition for breaks it.",
  ),
  model: optionalKey(name, "A .cif, .wmod or Supremica .xml file, in place of `plant` and `requirements`."),
  program: optionalKey(program, "A PLC program to judge against `model`, in place of a supervisor."),
  events: optionalKey(z.nullable(events), "Overrides the flags of the events named."),
  unsafe: optionalKey(
    unsafe,
    "Unsafe states. With modules or a model, each is an expression, or a map that holds as a whole.",
  ),
  hazards: optionalKey(byName(unsafe, "conditions"), "Named sets of unsafe states, in place of `unsafe`."),
  supervisor: optionalKey(
    system,
    "Automata or, beside `model`, given, alone or synthesized. Beside `plant` it is synthesized if left out.",
  ),
  nonblocking: optionalKey(truth, "Whether a synthesized supervisor keeps a marked state within reach."),
  monitor: optionalKey(
    oneOf(MONITORS),
    "What the supervisor does with a reading that the plant's model rules out: raise the alarm, drop it, or believe it.",
  ),
  initial: optionalKey(
    z.enum(INITIAL_VIEWS, { error: "seen or unseen" }),
    "Whether the supervisor and the attacker see in which of its initial states the plant starts.",
  ),
  about: optionalKey(z.nullable(about), "Labels, descriptions and severities, for reports and sweeps."),
  devices: optionalKey(
    byName(nameList("This device's events."), "events"),
    "Named sets of events. No event is in two.",
  ),
  unlisted: optionalKey(
    oneOf(READINGS),
    "What the supervisor does with a controllable event that it has no transition for.",
  ),
  attacker: optionalKey(z.nullable(attacker), "What the attacker can do."),
  accept: optionalKey(accept, "Warnings that you have looked at, each as its code or as code:subject."),
});

export type ScenarioSource = z.input<typeof scenarioSchema>;
export type PlcSource = z.input<typeof plc>;
export type SystemSource = z.input<typeof system>;
export type UnsafeSource = z.input<typeof unsafe>;
export type AutomataSource = z.input<typeof automata>;
export type AutomatonSource = z.input<typeof automaton>;
