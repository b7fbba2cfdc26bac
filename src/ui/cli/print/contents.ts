// The text of `feint inspect`.
import { present } from "../../../base/arrays.js";
import { counted, grouped } from "../../../base/text.js";
import type { AutomatonContents, Contents, VariableContents } from "../../../formats/contents.js";
import { pasteable, pasteableLines } from "../../../formats/pasteable.js";
import { type Outline, outlineOf } from "../../../scenario/outline.js";
import type { Scenario } from "../../../scenario/scenario.js";
import { heading, paragraph, proseWidth } from "../layout.js";

const SECTIONS = [
  { title: "Plant", kinds: ["plant", "PLANT"] },
  { title: "Requirements", kinds: ["requirement", "SPEC"] },
  { title: "Supervisor", kinds: ["supervisor", "SUPERVISOR"] },
  { title: "No part of the model", kinds: ["PROPERTY", "UNDEFINED"] },
];

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const hanging = (text: string): string[] => paragraph(text, "    ").map((line, at) => line.slice(at === 0 ? 2 : 0));

function lists(named: readonly (readonly [string, readonly string[]])[], most: number): string[] {
  const width = proseWidth() - 4;
  return named.flatMap(([title, names]) =>
    names.length > 0 ? indented(pasteableLines(title, names, most, width)) : [],
  );
}

function firstOf<T>(items: readonly T[], most: number, linesOf: (item: T) => string[]): string[] {
  const rest = items.length > most ? [`  … ${grouped(items.length - most)} more`] : [];
  return [...items.slice(0, most).flatMap(linesOf), ...rest];
}

function automatonLines({ name, states, transitions, events, names }: AutomatonContents, most: number): string[] {
  // An automaton of one location with no name has no states to speak of.
  const isNameless = states === 1 && names.states[0] === "*";
  const shown = Object.entries(names).filter(
    ([key]) => key !== "events" && !(isNameless && /^(states|initial|marked)$/.test(key)),
  );
  const sizes = [counted(states, "state"), counted(transitions, "transition"), counted(events, "event")];
  return [heading(`${name}: ${sizes.join(", ")}`), ...lists(shown, most)];
}

function variableLines({ name, type, input, range, values = [], initial }: VariableContents): string[] {
  const domain = range ? `int[${range.join("..")}]` : type === "bool" ? "bool" : values.map(pasteable).join(" | ");
  const start = initial.length > 8 ? `any of ${grouped(initial.length)} values` : initial.join(" or ");
  return hanging(`${name}: ${domain}, ${input ? "an input" : `at first ${start}`}`);
}

/** The lines that show a file's contents, with at most `most` items of each list. */
export function contentsLines({ automata, variables, events, conditions }: Contents, most: number): string[] {
  if (automata.length === 1 && automata[0].kind === undefined) return automatonLines(automata[0], most);
  const sections = SECTIONS.flatMap(({ title, kinds }) => {
    const ofKind = <T extends { kind?: string }>(all: readonly T[]): T[] =>
      all.filter(({ kind = "" }) => kinds.includes(kind));
    const [own, data, rules] = [ofKind(automata), ofKind(variables), ofKind(conditions)];
    const counts = present([
      own.length > 0 && `${grouped(own.length)} ${own.length === 1 ? "automaton" : "automata"}`,
      data.length > 0 && counted(data.length, "variable"),
      rules.length > 0 && counted(rules.length, "condition"),
    ]);
    if (counts.length === 0) return [];
    return [
      heading(`${title}: ${counts.join(", ")}`),
      ...firstOf(own, most, (automaton) => indented(automatonLines(automaton, most))),
      ...firstOf(data, most, variableLines),
      ...firstOf(rules, most, ({ text, place }) => hanging(place ? `${text}  (${place})` : text)),
      "",
    ];
  });
  if (sections.length === 0) return ["The file holds no automaton."];
  const where = (test: (event: Contents["events"][number]) => boolean): string[] =>
    events.filter(test).map(({ name }) => name);
  const flagged = [
    ["controllable", where(({ controllable }) => controllable === true)],
    ["uncontrollable", where(({ controllable }) => controllable === false)],
    ["unobservable", where(({ observable }) => observable === false)],
  ] as const;
  return [...sections, heading(`Events: ${grouped(events.length)}`), ...lists(flagged, most)];
}

/** The attacker's keys as a scenario would have them. An attacker on a program has only its compromised signals. */
function attackerLines(attacker: Outline["attacker"], isOnProgram: boolean, most: number): string[] {
  const { insert, erase, enable, disable = [], replace = {}, ...bounds } = attacker;
  const replacements = Object.entries(replace).map(([event, readings]) => [`replace ${event} with`, readings]);
  const powers = isOnProgram
    ? { compromised: insert }
    : { insert, erase, enable, disable, ...Object.fromEntries(replacements) };
  const boundLines = Object.entries(bounds).map(([key, bound]) => `  ${key}: ${bound}`);
  return [...lists(Object.entries(powers), most), ...boundLines];
}

/** What a scenario adds to its model. These lines follow those of its events. */
export function outlineLines(scenario: Scenario, most: number): string[] {
  const { events, devices, hazards, attacker } = outlineOf(scenario);
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ["", heading(title), ...lines] : [];
  const deviceLines = firstOf(devices, most, ({ name, events }) => lists([[name, events]], most));
  const hazardLines = firstOf(hazards, most, ({ name, condition }) =>
    hanging(name === null ? condition : `${name}: ${condition}`),
  );
  return [
    ...lists([["forced", events.filter(({ forced }) => forced).map(({ name }) => name)]], most),
    ...section("Devices", deviceLines),
    ...section("Damage", hazardLines),
    ...section("Attacker", attackerLines(attacker, scenario.program !== undefined, most)),
  ];
}
