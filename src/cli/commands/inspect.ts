import type { Command } from "commander";
import { abridged, counted } from "../../base/text.js";
import { fileLimits } from "../../files/limits.js";
import { readModelFile } from "../../formats/model-file.js";
import type { Component } from "../../formats/supremica/wmod.js";
import { heading, paragraph } from "../layout.js";
import { type JsonFlag, jsonOption, maxFileSizeOption, withExamples } from "../options.js";
import { print, printJson, warn } from "../terminal.js";

const MOST_NAMES = 200;

function namesOf({
  states,
  events,
  flags,
  presumedFlags,
  initial,
  marked,
  forbidden,
}: Component): Record<string, readonly string[]> {
  const named = (list: readonly number[]): string[] => list.map((state) => states[state]);
  return {
    states,
    initial: named(initial),
    marked: named(marked),
    forbidden: named(forbidden),
    controllable: events.filter((_, event) => flags[event]?.controllable),
    uncontrollable: events.filter((_, event) => (flags[event] ?? presumedFlags)?.controllable === false),
    unobservable: events.filter((_, event) => flags[event]?.observable === false),
    unflagged: events.filter((_, event) => (flags[event] ?? presumedFlags) === undefined),
  };
}

function countsOf(automaton: Component): object {
  const { name, kind, transitions, events, fault } = automaton;
  const names = namesOf(automaton);
  const count = (key: string): [string, number] => [key, names[key].length];
  const counts = Object.fromEntries(["states", "initial", "marked", "controllable", "unobservable"].map(count));
  return {
    name,
    kind,
    ...counts,
    transitions: transitions.length,
    events: events.length,
    names: { ...names, events },
    fault: fault?.message,
  };
}

function textOf(automaton: Component, most: number): string[] {
  const { name, kind, states, transitions, events } = automaton;
  const sizes = [
    counted(states.length, "state"),
    counted(transitions.length, "transition"),
    counted(events.length, "event"),
  ];
  // A name that would not survive in a YAML list as it stands is shown in quotes, ready to paste.
  const pasteable = (text: string): string =>
    /^[\p{L}\p{N}_][\p{L}\p{N}_+.\\/-]*$/u.test(text) ? text : `'${text.replaceAll("'", "''")}'`;
  const lists = Object.entries(namesOf(automaton)).filter(([, list]) => list.length > 0);
  return [
    heading(`${name}${kind ? ` (${kind})` : ""}: ${sizes.join(", ")}`),
    ...lists.flatMap(([key, list]) =>
      paragraph(`${key}: ${abridged(list.map(pasteable), most)}`, "    ").map((line, at) =>
        at === 0 ? line.slice(2) : line,
      ),
    ),
  ];
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show the automata in a model file, with the names of their states and events")
    .argument("<model>", "a .fsm, .gen, .wmod or .json file")
    .option("--all", `show every name, not only the first ${MOST_NAMES} of each list`)
    .addOption(maxFileSizeOption())
    .addOption(jsonOption())
    .action((path: string, flags: JsonFlag & { all?: boolean; maxFileSize?: number }) => {
      const automata = readModelFile(path, fileLimits(flags));
      for (const { fault } of automata) if (fault) warn(fault.message);
      if (flags.json) return printJson({ automata: automata.map(countsOf) });
      const texts = automata.map((automaton) =>
        textOf(automaton, flags.all ? Number.POSITIVE_INFINITY : MOST_NAMES).join("\n"),
      );
      print(texts.join("\n\n") || "The file holds no automaton.");
    });
  withExamples(command, "feint inspect cell.gen");
}
