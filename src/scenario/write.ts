import { Document, visit } from "yaml";
import type { Module } from "../automata/automaton.js";
import { distinct, printable } from "../base/text.js";
import { inlineOf } from "../formats/inline.js";
import { jsonText } from "../formats/json.js";
import type { Scenario } from "./scenario.js";

/** Past this many characters, YAML is slow to read and nears the limit on its size. */
const LONGEST_YAML = 500_000;

/** The scenario with every automaton in place, so that it needs no other file. */
function selfContained(scenario: Scenario): object {
  const { events, attacker } = scenario;
  const plant = scenario.plant.modules ?? [];
  const supervisor = scenario.supervisor.kind === "synthesized" ? undefined : scenario.supervisor.system.modules;
  const named = (list: readonly number[]): string[] => list.map((event) => events.names[event]);
  const system = (modules: readonly Module[]): object => {
    const names = distinct(modules.map(({ name }) => name));
    const parts = modules.map((module, m) =>
      inlineOf({ ...module, name: names[m] }, events.names, named(module.alphabet)),
    );
    return parts.length === 1 ? parts[0] : { modules: parts };
  };
  const moduleNames = distinct(plant.map(({ name }) => name));
  const unsafe = scenario.hazards[0].conditions.map(({ terms }) =>
    terms.flatMap(({ holds }) =>
      holds.op === "in"
        ? [[moduleNames[holds.variable], holds.values.map((state) => plant[holds.variable].states[state])] as const]
        : [],
    ),
  );
  return {
    name: scenario.name,
    ...(scenario.description && { description: scenario.description }),
    plant: system(plant),
    events: {
      uncontrollable: events.names.filter((_, event) => events.observable[event] && !events.controllable[event]),
      unobservable: events.names.filter((_, event) => !events.observable[event]),
    },
    unsafe: plant.length === 1 ? unsafe[0][0][1] : unsafe.map((entries) => Object.fromEntries(entries)),
    ...(supervisor && { supervisor: system(supervisor) }),
    unlisted: scenario.unlisted,
    attacker: { insert: named(attacker.insert), erase: named(attacker.erase), enable: named(attacker.enable) },
  };
}

/** It reads back with its events in the same order, and with each state's transitions in the same order. */
export function scenarioAsJson(scenario: Scenario): string {
  return `${jsonText(selfContained(scenario))}\n`;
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

/** YAML, or JSON (which is YAML too) where that is asked for or the scenario is large. */
export function writeScenario(scenario: Scenario, asJson: boolean): string {
  const json = scenarioAsJson(scenario);
  return asJson || json.length > LONGEST_YAML ? json : yamlText(selfContained(scenario));
}
