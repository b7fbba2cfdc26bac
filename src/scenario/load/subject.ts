// A scenario's plant and requirements as one model: plain automata under `plant` and `requirements`, or the file under
// `model`.
import { resolve } from "node:path";
import type { Module } from "../../automata/automaton.js";
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { counted, quote } from "../../base/text.js";
import { inFolder } from "../../files/paths.js";
import { stem } from "../../formats/model-file.js";
import { readModel } from "../../formats/read-model.js";
import { isIn, not } from "../../model/expression.js";
import { checkKinds, restsOnSupervisor, withEventsInUse, withoutSupervisor } from "../../model/lower.js";
import type { InvariantPart, Model, Part } from "../../model/model.js";
import { withPlainAutomata } from "../../model/plain.js";
import { type Controller, type Events, SUPERVISOR_KINDS } from "../scenario.js";
import { AutomatonReader, type ScenarioAutomaton } from "./automata.js";
import { type Context, lazyLocation } from "./context.js";
import { EventLists } from "./event-lists.js";
import { moduleOver, resolveEvents } from "./events.js";
import { namesDamage } from "./hazards.js";

export interface Subject {
  /**
   * The model, with its events' flags as the scenario resolves them. A supervisor that is given as automata is not in
   * it yet.
   */
  readonly model: Model;
  /** The model in which the names in the scenario's expressions are looked up. Its variables have the same numbers. */
  readonly scope: Model;
  readonly events: Events;
  readonly lists: EventLists;
  readonly supervisorKind: Controller["kind"];
  /** The plain automata of each kind. The plant's are the first variables, and the requirements' the next. */
  readonly automata: Readonly<Record<"plant" | "requirement" | "supervisor", readonly ScenarioAutomaton[]>>;
  readonly modules?: readonly Module[];
  readonly modelFile?: string;
}

const isKind = (word: unknown): word is Controller["kind"] => SUPERVISOR_KINDS.some((kind) => kind === word);

function flagged(model: Model, { names, controllable, observable }: Events): Model {
  const events = names.map((name, event) => ({
    ...model.events[event],
    name,
    controllable: controllable[event] === 1,
    observable: observable[event] === 1,
  }));
  return { ...model, events };
}

function fromAutomata(context: Context): Subject {
  const { source, tree } = context;
  if (source.plant === undefined) throw context.error([], `"plant" is missing; a scenario needs that or "model"`);
  const plant = new AutomatonReader("plant", context).system(source.plant);
  const lists = new EventLists(plant.flatMap(({ automaton }) => automaton.events));
  const events = resolveEvents(lists, plant, context);
  const modules = plant.map((part) => moduleOver(lists.names, part, "the plant", context));

  const reader = new AutomatonReader("requirement", context, lists);
  const requirement = reader.list(source.requirements ?? [], ["requirements"]);
  const watchers = requirement.map((part) =>
    moduleOver(lists.names, part, `the requirement ${quote(part.automaton.name)}`, context),
  );
  const empty: Model = { variables: [], events: [], parts: [], initial: [], marked: [] };
  const locations = requirement.map(({ path }) => lazyLocation(() => tree.location(path)));
  const bare = withPlainAutomata(flagged(empty, events), modules, "plant");
  const scope = withPlainAutomata(bare, watchers, "requirement", locations);
  // Forbidden states become invariants. So do the plant's if damage is a broken requirement, or they would not count.
  const isDamageRequirement = requirement.length > 0 && !namesDamage(context);
  const invariants = [...plant, ...requirement].flatMap(({ automaton: { name, states, forbidden }, path }, variable) =>
    (variable >= plant.length || isDamageRequirement ? forbidden : []).map(
      (state): InvariantPart => ({
        form: "invariant",
        kind: "requirement",
        holds: not(isIn(variable, [state])),
        text: `not ${name}.${states[state]}`,
        span: lazyLocation(() => tree.location(path)),
      }),
    ),
  );

  const given = source.supervisor === "synthesized" ? undefined : source.supervisor;
  if (isKind(given)) {
    const cause = `"supervisor: ${given}" needs a "model"; beside "plant", give an automaton or leave the key out`;
    throw context.error(["supervisor"], cause);
  }
  const supervisor = given === undefined ? [] : new AutomatonReader("supervisor", context, lists).system(given);
  return {
    model: { ...scope, parts: [...scope.parts, ...invariants] },
    scope,
    events,
    lists,
    supervisorKind: given === undefined ? "synthesized" : "given",
    automata: { plant, requirement, supervisor },
    modules,
  };
}

const eventNames = ({ events }: Model): string[] => events.map(({ name }) => name);

/** Automata that stand in for a model's own supervisor parts, if the scenario gives any. */
function supervisorBeside(model: Model, context: Context): ScenarioAutomaton[] {
  const { supervisor } = context.source;
  if (supervisor === undefined || isKind(supervisor)) return [];
  if (typeof supervisor === "string" && stem(supervisor) === supervisor) {
    const cause = `beside "model", the supervisor is given, alone or synthesized, not ${quote(supervisor)}`;
    throw context.error(["supervisor"], cause + suggestion(supervisor, SUPERVISOR_KINDS, 3));
  }
  return new AutomatonReader("supervisor", context, new EventLists(eventNames(model))).system(supervisor);
}

/** The model with each requirement that reads the supervisor made a supervisor part, as older ESCET output needs. */
function withSupervisorConditions(model: Model, context: Context): Model {
  const moved = model.parts.filter((part) => restsOnSupervisor(part, model));
  if (moved.length === 0) return model;
  const others = moved.length > 1 ? ` (as do ${counted(moved.length - 1, "other")})` : "";
  const cause = `the requirement ${quote(moved[0].text)} reads the supervisor's state${others}, as in older output of ESCET`;
  const effect = "it is taken as a part of the supervisor, so breaking it is no damage";
  context.warn("requirement-as-supervisor", `${cause}; ${effect}`, moved[0].span);
  const isMoved = new Set<Part>(moved);
  return { ...model, parts: model.parts.map((part) => (isMoved.has(part) ? { ...part, kind: "supervisor" } : part)) };
}

function fromModel(path: string, context: Context): Subject {
  const { source, tree } = context;
  const file = inFolder(context.folder, path);
  const reading = readModel(file, context.limits, file === context.file ? undefined : tree.location(["model"]));
  for (const warning of reading.warnings) context.warnings.push(warning);
  const scope = withSupervisorConditions(reading.model, context);
  checkKinds(scope);

  const whole = withEventsInUse(scope);
  const supervisor = supervisorBeside(whole, context);
  const hasOwn = reading.emptySupervisor !== undefined || scope.parts.some(({ kind }) => kind === "supervisor");
  const byDefault = hasOwn || supervisor.length > 0 ? "given" : "synthesized";
  const supervisorKind = isKind(source.supervisor) ? source.supervisor : byDefault;
  if (reading.emptySupervisor && supervisorKind !== "synthesized" && supervisor.length === 0) {
    const cause = `the supervisor ${quote(reading.emptySupervisor.name)} is empty, with no initial state`;
    const advice = `remove it, or write a scenario with "supervisor: synthesized", which sets it aside`;
    throw new InputError(`${cause}; ${advice}`, reading.emptySupervisor.location);
  }
  const wanted = new Set(supervisor.flatMap(({ automaton }) => automaton.events));
  const model =
    supervisorKind === "synthesized" || supervisor.length > 0
      ? withEventsInUse(withoutSupervisor(whole), (name) => wanted.has(name))
      : whole;

  const lists = new EventLists(eventNames(model));
  const automaton = { name: stem(path), events: lists.names.list, flags: model.events };
  const events = resolveEvents(lists, [{ automaton, path: ["model"], file: path }], context);
  const automata = { plant: [], requirement: [], supervisor };
  return { model: flagged(model, events), scope, events, lists, supervisorKind, automata, modelFile: resolve(file) };
}

export function readSubject(context: Context): Subject {
  const { model } = context.source;
  return model === undefined ? fromAutomata(context) : fromModel(model, context);
}
