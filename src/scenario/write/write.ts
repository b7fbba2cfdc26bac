import { Document, visit } from "yaml";
import type { Module } from "../../automata/automaton.js";
import { InputError } from "../../base/errors.js";
import { distinct, printable } from "../../base/text.js";
import { pathFrom } from "../../files/paths.js";
import { type InlineAutomaton, inlineOf } from "../../formats/inline.js";
import { jsonText } from "../../formats/json.js";
import { type Expression, TRUE } from "../../model/expression.js";
import { hasRequirements } from "../../model/lower.js";
import { type Kind, valueName } from "../../model/model.js";
import { devicesOfModel } from "../load/devices.js";
import { anyOf } from "../load/hazards.js";
import { scenarioFromObject } from "../load/load.js";
import { namedPowers } from "../outline.js";
import {
  type About,
  boundsOf,
  type Events,
  type Hazard,
  namesOf,
  type Scenario,
  type SupervisedScenario,
} from "../scenario.js";

/** The most characters to write as YAML. Past that it is slow to read, and nears the limit on its size. */
const LONGEST_YAML = 500_000;

const cannotWrite = (what: string): InputError =>
  new InputError(`nothing was written, since a scenario file cannot ${what}`);

/** Each module under a name of its own, with its whole alphabet. */
function inlineAll(modules: readonly Module[], events: Events): InlineAutomaton[] {
  const titles = distinct(modules.map(({ name }) => name));
  return modules.map((module, m) =>
    inlineOf({ ...module, name: titles[m] }, events.names, namesOf(events, module.alphabet)),
  );
}

const asSystem = (automata: readonly InlineAutomaton[]): object =>
  automata.length === 1 ? automata[0] : { modules: automata };

function modulesOf({ model }: SupervisedScenario, kind: Kind): Module[] {
  return model.parts.flatMap((part) => (part.form === "automaton" && part.kind === kind && part.module) || []);
}

/** The `events` key. Inline automata have no flags of their own, and a model's need only be overridden. */
function flagKeys({ events, origin }: SupervisedScenario): object {
  const { names, controllable, observable, forced, internal, needed } = events;
  const isPlain = origin.modelFile === undefined;
  const among = (numbers: Iterable<number>, test: (event: number) => unknown): string[] =>
    [...numbers].filter(test).map((event) => names[event]);
  const lists = isPlain
    ? {
        uncontrollable: among(names.keys(), (event) => observable[event] && !controllable[event]),
        unobservable: among(names.keys(), (event) => !observable[event]),
      }
    : origin.reflagged.length > 0 && {
        controllable: among(origin.reflagged, (event) => controllable[event]),
        uncontrollable: among(origin.reflagged, (event) => !controllable[event]),
        observable: among(origin.reflagged, (event) => observable[event]),
        unobservable: among(origin.reflagged, (event) => !observable[event]),
      };
  const commands = forced.includes(1) && { forced: among(names.keys(), (event) => forced[event]) };
  const unwired = internal.includes(1) && { internal: among(names.keys(), (event) => internal[event]) };
  const all = { ...lists, ...commands, ...unwired, ...(needed && { needed: namesOf(events, needed) }) };
  return Object.keys(all).length > 0 ? { events: all } : {};
}

/** The keys of the plant. Plain automata are written out, so that they need no other file, and a model is named. */
function subjectKeys(scenario: SupervisedScenario, folder?: string): object {
  const { events, origin, model } = scenario;
  if (origin.modelFile !== undefined)
    return { model: folder === undefined ? origin.modelFile : pathFrom(folder, origin.modelFile) };
  const forbidden = model.parts.find(({ form }) => form === "invariant");
  if (forbidden)
    throw cannotWrite(`hold :forbidden states beside requirements; give the .wmod file as "model" instead`);
  const requirements = inlineAll(modulesOf(scenario, "requirement"), events);
  return {
    plant: asSystem(inlineAll(modulesOf(scenario, "plant"), events)),
    ...(requirements.length > 0 && { requirements }),
  };
}

/** A hazard's items. Those on one variable come first, merged; each other is a map if it has that form. */
function itemsOf({ conditions }: Hazard, { model, plant }: SupervisedScenario): unknown[] {
  const names = distinct(plant.variables.map((variable) => model.variables[variable].name));
  const asMap = (holds: Expression): Record<string, string[]> | undefined => {
    const terms = holds.op === "and" ? holds.operands : [holds];
    const tests = terms.flatMap((term) => (term.op === "in" ? term : []));
    if (new Set(tests.map(({ variable }) => variable)).size < terms.length) return undefined;
    return Object.fromEntries(
      tests.map(({ variable, values }) => [
        names[plant.variables.indexOf(variable)],
        values.map((value) => valueName(model.variables[variable], value)),
      ]),
    );
  };
  if (!plant.modules) return conditions.map(({ holds, text, isMap }) => (isMap ? asMap(holds) : text));
  const merged = anyOf(conditions.filter(({ holds }) => holds.op === "in"));
  const alone = (merged.op === "in" ? [merged] : merged.op === "or" ? merged.operands : []).map(asMap);
  if (plant.modules.length === 1) return Object.values(alone[0] ?? {}).flat();
  const joint = conditions.filter(({ holds }) => holds.op !== "in");
  return [...alone, ...joint.map(({ holds, text }) => asMap(holds) ?? text)];
}

function damageKeys(scenario: SupervisedScenario): object {
  const { damage, hazards } = scenario;
  if (damage === "requirements") return {};
  if (hazards[0].name === null) return { unsafe: itemsOf(hazards[0], scenario) };
  return { hazards: Object.fromEntries(hazards.map((hazard) => [hazard.name, itemsOf(hazard, scenario)])) };
}

function supervisorKeys({ supervisor, events, origin, hazards, model, unstated }: SupervisedScenario): object {
  if (unstated.includes("supervisor")) return {};
  if (supervisor.kind !== "synthesized") {
    const { modules } = supervisor.system;
    return { supervisor: modules ? asSystem(inlineAll(modules, events)) : supervisor.kind };
  }
  if (hazards.length < origin.hazardNames.length)
    throw cannotWrite("ask about one hazard while its supervisor is synthesized for all; leave out --hazard");
  const usual = origin.modelFile !== undefined || hasRequirements(model);
  return {
    ...(origin.modelFile !== undefined && { supervisor: supervisor.kind }),
    ...(supervisor.nonblocking !== usual && { nonblocking: String(supervisor.nonblocking) }),
  };
}

/** The `about` key, less the hazards that are not written. */
function aboutKeys({ about, hazards }: SupervisedScenario): object {
  const written = about.hazards.filter(({ name }) => hazards.some((hazard) => hazard.name === name));
  const groups = Object.entries({ hazards: written, devices: about.devices }).filter(([, list]) => list.length > 0);
  const byName = (list: readonly About[]): object => Object.fromEntries(list.map(({ name, ...said }) => [name, said]));
  return groups.length > 0 ? { about: Object.fromEntries(groups.map(([group, list]) => [group, byName(list)])) } : {};
}

/** A bound in digits, however large it is. */
const boundText = (bound: number | boolean): string => String(typeof bound === "number" ? BigInt(bound) : bound);

function keysOf(scenario: SupervisedScenario, folder?: string): object {
  const { events, attacker, devices, origin } = scenario;

  const usual = origin.modelFile === undefined ? [] : devicesOfModel(scenario.model, events.internal);
  return {
    name: scenario.name,
    ...(scenario.description && { description: scenario.description }),
    ...subjectKeys(scenario, folder),
    ...flagKeys(scenario),
    ...damageKeys(scenario),
    ...supervisorKeys(scenario),
    unlisted: scenario.unlisted,
    ...((scenario.monitor !== "model" ||
      (origin.modelFile !== undefined && !scenario.unstated.includes("monitor"))) && { monitor: scenario.monitor }),
    ...(scenario.initial === "seen" && { initial: "seen" }),
    ...(JSON.stringify(devices) !== JSON.stringify(usual) && {
      devices: Object.fromEntries(devices.map((device) => [device.name, namesOf(events, device.events)])),
    }),
    ...aboutKeys(scenario),
    ...(scenario.accept.length > 0 && { accept: scenario.accept }),
    attacker: {
      ...namedPowers(events, attacker),
      ...Object.fromEntries(Object.entries(boundsOf(attacker)).map(([key, bound]) => [key, boundText(bound)])),
    },
  };
}

/** A scenario as JSON. It reads back with its events, and each state's transitions, in the same order. */
export function scenarioAsJson(scenario: SupervisedScenario, folder?: string): string {
  return `${jsonText(keysOf(scenario, folder))}\n`;
}

/** YAML with each list of names on one line. */
export function yamlText(value: unknown): string {
  const document = new Document(value, { schema: "failsafe", aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every((item) => typeof (item as { value?: unknown }).value === "string");
    },
    Scalar(_, scalar) {
      if (scalar.value === "" || printable(String(scalar.value)) !== scalar.value) scalar.type = "QUOTE_DOUBLE";
    },
  });
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false, doubleQuotedAsJSON: true });
  return text.split("\n").map(printable).join("\n");
}

/** What may change when a model's supervisor parts are removed: its events and its initial states, as a text to compare. */
function groundOf({ events, plant }: Scenario): string {
  return JSON.stringify([events.names, plant.initial.values, plant.initial.holds === TRUE]);
}

/**
 * YAML, or JSON (which is YAML too) where that is asked for or the scenario is large. A model is named from `folder`,
 * where the text will be stored; without one, by its absolute path.
 */
export function writeScenario(scenario: SupervisedScenario, asJson: boolean, folder?: string): string {
  if (scenario.origin.modelFile !== undefined) {
    const again = scenarioFromObject(keysOf(scenario), scenario.origin.file, { maxFileSize: 500 });
    if (groundOf(again) !== groundOf(scenario))
      throw cannotWrite(
        "set the model's supervisor parts aside and keep the unobservable events or the initial conditions that only they have",
      );
  }
  const json = scenarioAsJson(scenario, folder);
  return asJson || json.length > LONGEST_YAML ? json : yamlText(keysOf(scenario, folder));
}
