import { join } from "node:path";
import { fileLimits } from "../../src/files/limits.js";
import { readModelFile } from "../../src/formats/model-file.js";
import { folderWith } from "./files.js";

/** An automaton in names, with each event's flags as in .fsm. */
export function inNames({ states, events, flags, initial, marked, transitions }) {
  const flagText = (flag) => (flag ? `${flag.controllable ? "c" : "uc"} ${flag.observable ? "o" : "uo"}` : "");
  return {
    states: states.toSorted(),
    events: Object.fromEntries(events.map((name, event) => [name, flagText(flags[event])])),
    initial: initial.map((state) => states[state]),
    marked: marked.map((state) => states[state]),
    transitions: transitions.map(
      ({ from, event, to, weight }) =>
        `${states[from]} -${events[event]}-> ${states[to]}${weight === 1 ? "" : ` ${weight}`}`,
    ),
  };
}

export const readModels = (name, content) => readModelFile(join(folderWith({ [name]: content }), name), fileLimits());
export const readModel = (name, content) => inNames(readModels(name, content)[0]);
