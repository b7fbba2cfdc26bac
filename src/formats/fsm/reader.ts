// The .fsm format of UMDES, DESUMA and MDESops: a count of states, then for each state a line "name marked count"
// and that many lines "event target c|uc o|uo [probability]". The first state is the initial one.
// UMDES may leave out "c" and "o", and may end with the word EVENTS and a line for each event on no transition.
// VEiP follows the count with that of the initial states, which come first, and may leave out the column "c|uc".

import { AutomatonBuilder } from "../../automata/automaton.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { counted, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import type { AmbiguousFlag, FileAutomaton } from "../component.js";
import { parseWeight } from "../weight.js";

interface Line {
  readonly fields: readonly string[];
  readonly location: SourceLocation;
}

const COUNT = /^\d+$/;

const isState = (fields: readonly string[]): boolean => fields.length === 3 && COUNT.test(fields[2]);
const isEventsHeading = (fields: readonly string[]): boolean => fields.length === 1 && fields[0] === "EVENTS";
const endsState = ({ fields }: Line): boolean => isState(fields) || isEventsHeading(fields);
const areFlags = (fields: readonly string[]): boolean => /^(u?c( u?o| 0)?|u?o|)$/i.test(fields.join(" "));
const isTransition = (fields: readonly string[]): boolean =>
  fields.length >= 2 && fields.length <= 5 && areFlags(fields.slice(2, 4));

/** The fields of a line. Tabs separate them unless spaces make more sense of it, so that a name may hold spaces. */
function fieldsOf(line: string): string[] {
  const tabbed = line.split("\t").flatMap((field) => field.trim() || []);
  const spaced = line.trim().split(/\s+/);
  const sense = (fields: readonly string[]): number =>
    isState(fields) ? 4 : isTransition(fields) ? Math.min(4, fields.length) : 0;
  return tabbed.length < 2 || sense(spaced) > sense(tabbed) ? spaced : tabbed;
}

function* linesOf(text: string, file: string): Generator<Line, undefined> {
  for (let [from, line] = [0, 1]; from < text.length; line++) {
    const feed = text.indexOf("\n", from);
    const content = text.slice(from, feed < 0 ? undefined : feed);
    from += content.length + 1;
    if (content.trim() !== "") yield { fields: fieldsOf(content), location: { file, line } };
  }
}

function misshapen({ fields, location }: Line): InputError {
  const shapes = `a state ("name marked count") nor a transition ("event target c|uc o|uo [probability]")`;
  return new InputError(`${quote(fields.join(" "))} is neither ${shapes}`, location);
}

class FsmReader {
  private readonly builder = new AutomatonBuilder();
  /** The line that lists each state, and the first that names it as a target. */
  readonly listed = new Map<number, SourceLocation>();
  private readonly targeted = new Map<number, SourceLocation>();
  private readonly warnings: Warning[] = [];
  private readonly ambiguousFlags = new Map<string, AmbiguousFlag>();
  private readonly flaggedAt: SourceLocation[] = [];
  private readonly isVeip: boolean;
  private readonly initialCount: number;

  constructor({ fields, location }: Line) {
    if (fields.length > 2 || !fields.every((field) => COUNT.test(field)))
      throw new InputError(`an .fsm file starts with its count of states, not ${quote(fields.join(" "))}`, location);
    this.isVeip = fields.length === 2;
    this.initialCount = Number(fields[1] ?? 1);
    if (!this.isVeip) return;
    const initial = counted(this.initialCount, "initial state");
    if (this.initialCount > Number(fields[0]))
      throw new InputError(`the file counts ${initial}, but only ${fields[0]} in all`, location);
    const habits =
      "its marked states are those that are not secret, and an event with no c or uc is controllable if it is observable";
    const cause = `this is VEiP's header, so the file starts with ${initial}; ${habits}`;
    this.warnings.push({ code: "veip-header", cause, location });
  }

  state(line: Line): number {
    if (!isState(line.fields)) throw misshapen(line);
    const [name, marked] = line.fields;
    if (!/^(0|1|true|false)$/i.test(marked)) {
      throw new InputError(`a state is marked by 0 or 1, not ${quote(marked)}`, line.location);
    }
    const state = this.builder.states.add(name);
    const earlier = this.listed.get(state);
    if (earlier)
      throw new InputError(`the state ${quote(name)} is listed twice, first on line ${earlier.line}`, line.location);
    if (this.listed.size < this.initialCount) this.builder.initial.add(state);
    if (/^(1|true)$/i.test(marked)) this.builder.marked.add(state);
    this.listed.set(state, line.location);
    return state;
  }

  event(name: string, flagWords: readonly string[], location: SourceLocation): number {
    const { builder } = this;
    const event = builder.events.add(name);
    const says = (word: string): boolean => flagWords.some((flag) => flag.toLowerCase() === word);
    if (says("0") && !this.warnings.some(({ code }) => code === "zero-for-o")) {
      const cause = `the digit 0 stands for the letter o, so ${quote(name)} is observable`;
      this.warnings.push({ code: "zero-for-o", cause, location });
    }
    const observable = !says("uo");
    // VEiP knows nothing of control, and an event that is not observable cannot be controllable.
    const flags = { controllable: !says("uc") && (observable || says("c") || !this.isVeip), observable };
    const earlier = builder.flags[event] ?? flags;
    this.flaggedAt[event] ??= location;
    for (const flag of ["controllable", "observable"] as const) {
      if (earlier[flag] === flags[flag] || this.ambiguousFlags.has(`${flag} ${name}`)) continue;
      const [here, there] = flags[flag] ? [flag, `un${flag}`] : [`un${flag}`, flag];
      const clash = `the event ${quote(name)} is ${here} here, but ${there} on line ${this.flaggedAt[event].line}`;
      const cause = `${clash}; as in MDESops it is un${flag}, unless "events" says otherwise`;
      const warning = { code: "ambiguous-flag", cause, location };
      this.ambiguousFlags.set(`${flag} ${name}`, { event: name, flag, warning });
    }
    builder.flags[event] = {
      controllable: earlier.controllable && flags.controllable,
      observable: earlier.observable && flags.observable,
    };
    return event;
  }

  transition(from: number, { fields, location }: Line): void {
    const { builder } = this;
    const event = this.event(fields[0], fields.slice(2, 4), location);
    const to = builder.states.add(fields[1]);
    if (!this.targeted.has(to)) this.targeted.set(to, location);
    const weight = fields.length === 5 ? parseWeight(fields[4], () => location) : 1;
    builder.addTransition(from, event, to, weight, () => location);
  }

  /** The automaton, once every target is known to be a listed state. */
  build(name: string): FileAutomaton {
    const { builder, listed, warnings } = this;
    const names = builder.states.list;
    for (const [state, location] of this.targeted) {
      if (listed.has(state)) continue;
      const known = [...listed.keys()].map((other) => names[other]);
      const hint = suggestion(names[state], known);
      throw new InputError(`the target ${quote(names[state])} is not among the file's states${hint}`, location);
    }
    return { ...builder.build(name), warnings, ambiguousFlags: [...this.ambiguousFlags.values()] };
  }
}

export function readFsm(text: string, file: string, name: string): FileAutomaton {
  const lines = linesOf(text, file);
  const header = lines.next().value;
  if (header === undefined) throw new InputError("the file is empty", { file, line: 1 });
  const reader = new FsmReader(header);
  let line = lines.next().value;
  while (line && !isEventsHeading(line.fields)) {
    const { fields, location } = line;
    const state = reader.state(line);
    let count = 0;
    for (line = lines.next().value; line && !endsState(line); line = lines.next().value, count++) {
      if (!isTransition(line.fields)) throw misshapen(line);
      reader.transition(state, line);
    }
    if (count !== Number(fields[2])) {
      throw new InputError(`the state ${quote(fields[0])} counts ${fields[2]} transitions, but has ${count}`, location);
    }
  }
  for (const { fields, location } of lines) {
    if (!areFlags(fields.slice(1)))
      throw new InputError(`under EVENTS, a line is "event [uc] [uo]", not ${quote(fields.join(" "))}`, location);
    reader.event(fields[0], fields.slice(1), location);
  }
  const [stated] = header.fields;
  if (reader.listed.size !== Number(stated))
    throw new InputError(`the file counts ${stated} states, but lists ${reader.listed.size}`, header.location);
  return reader.build(name);
}
