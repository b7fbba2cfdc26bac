import type { Automaton } from "../../automata/automaton.js";
import { NAMES_SECTION, quoted, symbolsFor } from "./symbols.js";

/** The plain form of libFAUDES' format. */
export function writeGen(automaton: Automaton): string {
  const symbols = symbolsFor([automaton.name, ...automaton.states, ...automaton.events]);
  const written = (name: string): string => quoted(symbols.get(name) ?? name);
  const [states, events] = [automaton.states.map(written), automaton.events.map(written)];
  const named = (list: readonly number[]): string[] => list.map((state) => states[state]);
  const spellings = [...symbols].map(([name, symbol]) => `${quoted(symbol)} ${quoted(name)}`);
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
    `<Generator>\n${written(automaton.name)}\n`,
    section("Alphabet", alphabet),
    section("States", states),
    section("TransRel", transitions),
    section("InitStates", named(automaton.initial)),
    section("MarkedStates", named(automaton.marked)),
    ...(spellings.length > 0 ? [section(NAMES_SECTION, spellings)] : []),
    "</Generator>\n",
  ].join("\n");
}
