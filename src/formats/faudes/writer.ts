import type { Automaton } from "../../automata/automaton.js";
import { UNPRINTABLE } from "../../base/text.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "#": "&#35;",
};

function quoted(name: string): string {
  const escaped = name.replace(/[&<>"#]/g, (character) => ENTITIES[character]);
  return `"${escaped.replace(UNPRINTABLE, (character) => `&#${character.charCodeAt(0)};`)}"`;
}

/** The plain form of libFAUDES' format. */
export function writeGen(automaton: Automaton): string {
  const states = automaton.states.map(quoted);
  const events = automaton.events.map(quoted);
  const section = (tag: string, lines: readonly string[]): string => [`<${tag}>`, ...lines, `</${tag}>`, ""].join("\n");
  const alphabet = events.map((event, e) => {
    const { controllable = true, observable = true } = automaton.flags[e] ?? {};
    const option = `${controllable ? "C" : ""}${observable ? "" : "o"}`;
    return option ? `${event} +${option}+` : event;
  });
  const transitions = automaton.transitions.map(
    ({ from, event, to, weight }) =>
      `${states[from]} ${events[event]} ${states[to]}${weight === 1 ? "" : ` <Weight> ${weight} </Weight>`}`,
  );
  return [
    `<Generator>\n${quoted(automaton.name)}\n`,
    section("Alphabet", alphabet),
    section("States", states),
    section("TransRel", transitions),
    section(
      "InitStates",
      automaton.initial.map((state) => states[state]),
    ),
    section(
      "MarkedStates",
      automaton.marked.map((state) => states[state]),
    ),
    "</Generator>\n",
  ].join("\n");
}
