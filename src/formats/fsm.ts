// The .fsm format of UMDES, DESUMA and MDESops: a count of states, then for each state a line "name marked count"
// and that many lines "event target c|uc o|uo [probability]". The first state is the initial one.
// UMDES may leave out "c" and "o", and may end with the word EVENTS and a line for each event on no transition.
import { type Automaton, AutomatonBuilder, type Transition } from "../automata/automaton.js";
import { InputError, type Place } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { counted, printable, quote } from "../base/text.js";
import { parseWeight } from "./weight.js";

interface Line {
  readonly fields: readonly string[];
  readonly place: Place;
}

const COUNT = /^\d+$/;

const isState = (fields: readonly string[]): boolean => fields.length === 3 && COUNT.test(fields[2]);
const isEventsHeading = (fields: readonly string[]): boolean => fields.length === 1 && fields[0] === "EVENTS";
const areFlags = (fields: readonly string[]): boolean => /^(u?c( u?o)?|u?o|)$/i.test(fields.join(" "));
const isTransition = (fields: readonly string[]): boolean =>
  fields.length >= 2 && fields.length <= 5 && areFlags(fields.slice(2, 4));

/** Tabs separate the fields unless spaces make more sense of the line, so that a name may hold spaces. */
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
    if (content.trim() !== "") yield { fields: fieldsOf(content), place: { file, line } };
  }
}

function misshapen({ fields, place }: Line): InputError {
  const shapes = `a state ("name marked count") nor a transition ("event target c|uc o|uo [probability]")`;
  return new InputError(`${quote(fields.join(" "))} is neither ${shapes}`, place);
}

class FsmReader {
  readonly builder = new AutomatonBuilder();
  /** The line that lists each state, and the first that names it as a target. */
  readonly listed = new Map<number, Place>();
  readonly targeted = new Map<number, Place>();
  private readonly flaggedAt: Place[] = [];

  state(line: Line): number {
    if (!isState(line.fields)) throw misshapen(line);
    const [name, marked] = line.fields;
    if (!/^(0|1|true|false)$/i.test(marked)) {
      throw new InputError(`a state is marked by 0 or 1, not ${quote(marked)}`, line.place);
    }
    const state = this.builder.states.add(name);
    const earlier = this.listed.get(state);
    if (earlier)
      throw new InputError(`the state ${quote(name)} is listed twice, first on line ${earlier.line}`, line.place);
    if (this.listed.size === 0) this.builder.initial.add(state);
    if (/^(1|true)$/i.test(marked)) this.builder.marked.add(state);
    this.listed.set(state, line.place);
    return state;
  }

  event(name: string, flagWords: readonly string[], place: Place): number {
    const { builder } = this;
    const event = builder.events.add(name);
    const says = (word: string): boolean => flagWords.some((flag) => flag.toLowerCase() === word);
    const flags = { controllable: !says("uc"), observable: !says("uo") };
    builder.flags[event] ??= flags;
    this.flaggedAt[event] ??= place;
    const earlier = builder.flags[event];
    if (earlier.controllable !== flags.controllable || earlier.observable !== flags.observable) {
      const cause = `the event ${quote(name)} has the flags "${flagFields(flags).join(" ")}" here`;
      throw new InputError(
        `${cause}, but "${flagFields(earlier).join(" ")}" on line ${this.flaggedAt[event].line}`,
        place,
      );
    }
    return event;
  }

  transition(from: number, { fields, place }: Line): void {
    const { builder } = this;
    const event = this.event(fields[0], fields.slice(2, 4), place);
    const to = builder.states.add(fields[1]);
    if (!this.targeted.has(to)) this.targeted.set(to, place);
    builder.addTransition(from, event, to, fields.length === 5 ? parseWeight(fields[4], () => place) : 1, () => place);
  }
}

export function readFsm(text: string, file: string, name: string): Automaton {
  const lines = linesOf(text, file);
  const header = lines.next().value;
  if (header === undefined) throw new InputError("the file is empty", { file, line: 1 });
  if (header.fields.length !== 1 || !COUNT.test(header.fields[0])) {
    throw new InputError(
      `an .fsm file starts with its count of states, not ${quote(header.fields.join(" "))}`,
      header.place,
    );
  }
  const reader = new FsmReader();
  for (let line = lines.next().value; line !== undefined && !isEventsHeading(line.fields); ) {
    const { fields, place } = line;
    const state = reader.state(line);
    let count = 0;
    for (
      line = lines.next().value;
      line !== undefined && !isState(line.fields) && !isEventsHeading(line.fields);
      line = lines.next().value, count++
    ) {
      if (!isTransition(line.fields)) throw misshapen(line);
      reader.transition(state, line);
    }
    if (count !== Number(fields[2])) {
      throw new InputError(`the state ${quote(fields[0])} counts ${fields[2]} transitions, but has ${count}`, place);
    }
  }
  for (const { fields, place } of lines) {
    if (!areFlags(fields.slice(1)))
      throw new InputError(`under EVENTS, a line is "event [uc] [uo]", not ${quote(fields.join(" "))}`, place);
    reader.event(fields[0], fields.slice(1), place);
  }
  if (reader.listed.size !== Number(header.fields[0])) {
    throw new InputError(`the file counts ${header.fields[0]} states, but lists ${reader.listed.size}`, header.place);
  }
  const names = reader.builder.states.list;
  for (const [state, place] of reader.targeted) {
    if (reader.listed.has(state)) continue;
    const hint = suggestion(
      names[state],
      [...reader.listed.keys()].map((known) => names[known]),
    );
    throw new InputError(`the target ${quote(names[state])} is not among the file's states${hint}`, place);
  }
  return reader.builder.build(name);
}

function flagFields({ controllable = true, observable = true } = {}): string[] {
  return [controllable ? "c" : "uc", observable ? "o" : "uo"];
}

/** Refuses what the format cannot hold, but for events on no transition, which it leaves out. */
export function writeFsm(automaton: Automaton): string {
  const { states, events, initial, transitions } = automaton;
  const cannotHold = (what: string): InputError => new InputError(`.fsm cannot hold ${what}; use --format gen or json`);
  if (initial.length !== 1) throw cannotHold(counted(initial.length, "initial state"));
  const awkward = [...states, ...events].find((name) => name === "" || name !== printable(name).trim());
  if (awkward !== undefined) throw cannotHold(`the name ${quote(awkward)}`);

  const weighted = transitions.some(({ weight }) => weight !== 1);
  const marked = new Set(automaton.marked);
  const leaving = states.map((): Transition[] => []);
  for (const transition of transitions) leaving[transition.from].push(transition);
  const lineOf = ({ event, to, weight }: Transition): string =>
    [events[event], states[to], ...flagFields(automaton.flags[event]), ...(weighted ? [weight] : [])].join("\t");
  const blocks = [initial[0], ...[...states.keys()].filter((state) => state !== initial[0])].map((state) =>
    [`${states[state]}\t${Number(marked.has(state))}\t${leaving[state].length}`, ...leaving[state].map(lineOf)].join(
      "\n",
    ),
  );
  return `${states.length}\n\n${blocks.join("\n\n")}\n`;
}
