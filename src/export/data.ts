// A whole structure as a model file. The cost is the size of all of it.

import { type Automaton, Names, type Transition } from "../automata/automaton.js";
import type { Budget } from "../base/budget.js";
import { LimitError } from "../base/errors.js";
import { distinct, grouped, quote } from "../base/text.js";
import type { Plant } from "../explicit/plant.js";
import { writeGen } from "../formats/faudes/writer.js";
import { writeFsm } from "../formats/fsm.js";
import { writeJsonModel } from "../formats/json.js";
import { compile } from "../model/compile.js";
import type { Scenario } from "../scenario/scenario.js";
import { type Structure, viewOf } from "./structures.js";
import { type Arc, labelOf, type Mark, type View } from "./views.js";

export const DATA_FORMATS = ["fsm", "gen", "json"] as const;
export type DataFormat = (typeof DATA_FORMATS)[number];

/** More would not fit in one JavaScript string, nor in any tool that reads these formats. */
const MOST_TRANSITIONS = 5_000_000;

interface Listing {
  readonly automaton: Automaton;
  readonly marks: Partial<Record<Mark, string[]>>;
}

function flagsOf({ events }: Plant, event: number): Automaton["flags"][number] {
  return { controllable: events.controllable[event] === 1, observable: events.observable[event] === 1 };
}

function listed(view: View, plant: Plant, name: string, budget: Budget): Listing {
  const numbers = new Map(view.initial.map((state, number) => [state, number]));
  const keys = new Names();
  const labels: Pick<Arc, "event" | "action">[] = [];
  const labelNumber = ({ event, action }: Pick<Arc, "event" | "action">): number => {
    const number = keys.add(`${event} ${action}`);
    labels[number] ??= { event, action };
    return number;
  };
  for (const event of view.alphabet) labelNumber({ event, action: "pass" });
  const transitions: Transition[] = [];
  for (const [state, from] of numbers) {
    budget.charge("the exported structure", from + 1);
    for (const arc of view.arcs(state)) {
      if (!numbers.has(arc.to)) numbers.set(arc.to, numbers.size);
      transitions.push({ from, event: labelNumber(arc), to: numbers.get(arc.to) ?? 0, weight: arc.weight ?? 1 });
    }
    if (transitions.length > MOST_TRANSITIONS) {
      throw new LimitError(
        `the structure has more than ${grouped(MOST_TRANSITIONS)} transitions, which is the fixed limit of an export; draw part of it with --format svg`,
      );
    }
  }
  const states = distinct([...numbers.keys()].map((state) => view.name(state, Number.POSITIVE_INFINITY)));
  const marks: Listing["marks"] = {};
  const marked: number[] = [];
  for (const [state, number] of numbers) {
    for (const mark of view.marks(state)) {
      marks[mark] ??= [];
      if (mark !== "marked") marks[mark].push(states[number]);
      if (mark === "marked" || mark === "target") marked.push(number);
    }
  }
  const automaton = {
    name,
    states,
    events: distinct(labels.map((label) => labelOf(plant, label))),
    flags: labels.map(({ event }) => flagsOf(plant, event)),
    initial: [...view.initial.keys()],
    marked,
    transitions,
    declaresAlphabet: true,
    forbidden: [],
  };
  return { automaton, marks: { ...marks, marked: undefined } };
}

/** A plant of one module is written as it was read, with the states that nothing reaches. */
function lonePlant({ events, unsafe }: Scenario, plant: Plant): Listing {
  const [module] = plant.graph.modules;
  const isUnsafe = compile(unsafe);
  const flags = events.names.map((_, event) => flagsOf(plant, event));
  return {
    automaton: { ...module, events: events.names, flags, declaresAlphabet: true, forbidden: [] },
    marks: { unsafe: module.states.filter((_, state) => isUnsafe(Int32Array.of(state))) },
  };
}

export function exportData(
  scenario: Scenario,
  structure: Structure,
  format: DataFormat,
  budget: Budget,
  warn: (text: string) => void,
): string {
  const { view, plant } = viewOf(structure, scenario, budget);
  const isLonePlant = structure === "plant" && scenario.plant.modules?.length === 1;
  const { automaton, marks } = isLonePlant ? lonePlant(scenario, plant) : listed(view, plant, structure, budget);
  if (structure === "supervisor" && scenario.supervisor.kind !== "synthesized")
    warn(
      "this is your supervisor paired with its beliefs, and has only the transitions that occur with no attack; in place of yours, it may get another verdict",
    );
  if (format === "json") return writeJsonModel(automaton, marks);
  if (format === "gen") return writeGen(automaton);
  const used = new Set(automaton.transitions.map(({ event }) => event));
  const lost = automaton.events.filter((_, event) => !used.has(event));
  if (lost.length > 0 && (structure === "plant" || structure === "supervisor"))
    warn(`.fsm has no alphabet, so events on no transition are left out: ${lost.map(quote).join(", ")}`);
  return writeFsm(automaton);
}
