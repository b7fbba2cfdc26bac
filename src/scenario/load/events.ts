// Resolves the flags of the plant's events, from its files and the `events` key.
import type { Module, Names } from "../../automata/automaton.js";
import { flagsOf } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Path } from "../../files/document.js";
import { namesAt } from "../../files/shape.js";
import type { FileAutomaton } from "../../formats/component.js";
import { pasteable } from "../../formats/pasteable.js";
import type { Device, Events } from "../scenario.js";
import { locationOfName, type ScenarioAutomaton } from "./automata.js";
import type { Context } from "./context.js";
import { ANY_EVENT, EventLists, type Use } from "./event-lists.js";

type Flag = "controllable" | "observable";

/** What an automaton or a model says of its events' flags. */
interface FlagSource extends Pick<ScenarioAutomaton, "path" | "file"> {
  readonly automaton: Pick<FileAutomaton, "name" | "events" | "flags" | "presumedFlags" | "ambiguousFlags">;
}

/** A flag's value, and where the scenario says so. */
interface Ruling {
  readonly value: boolean;
  readonly path: Path;
  readonly by: "name" | "pattern" | FlagSource;
}

/** An automaton over the plant's numbering of events, all of which the plant must have. */
export function moduleOver(names: Names, entry: ScenarioAutomaton, title: string, context: Context): Module {
  const { name, states, initial, marked, events } = entry.automaton;
  const alphabet = events.map((event) => {
    const number = names.find(event);
    if (number !== undefined) return number;
    const cause = `${title} has the event ${quote(event)}, which the plant lacks${suggestion(event, names.list)}`;
    throw new InputError(cause, locationOfName(entry, "events", event, context));
  });
  const transitions = entry.automaton.transitions.map(({ from, event, to, weight }) => ({
    from,
    event: alphabet[event],
    to,
    weight,
  }));
  return { name, states, initial, marked, alphabet, transitions };
}

const word = (flag: Flag, value: boolean): Flag | `un${Flag}` => (value ? flag : `un${flag}`);
const titleOf = ({ automaton, file }: FlagSource): string => `${quote(automaton.name)}${file ? ` (${file})` : ""}`;

/** Each event's flags, as far as they are stated. A name under `events` overrules a pattern, and a pattern the files. */
function rulingsOn(lists: EventLists, plant: readonly FlagSource[], context: Context): Record<Flag, Ruling[]> {
  const on: Record<Flag, Ruling[]> = { controllable: [], observable: [] };
  const { names } = lists;

  /** Applies the names, or the patterns, of one list under `events`. A pattern skips the events that `isBarred`. */
  function applyList(flag: Flag, value: boolean, by: "name" | "pattern", isBarred?: (event: number) => boolean): void {
    const key = word(flag, value);
    const use = { fits: (event: number) => !isBarred?.(event), quality: value ? "observable" : "uncontrollable" };
    for (const [name, path] of namesAt(context.source.events?.[key], ["events", key])) {
      if ((names.find(name) === undefined && name.includes("*")) !== (by === "pattern")) continue;
      for (const event of lists.find(name, use, () => context.tree.location(path))) {
        const earlier = on[flag][event];
        if (earlier?.by === by && earlier.value !== value)
          throw context.error(path, `the event ${quote(names.list[event])} is listed as both ${flag} and un${flag}`);
        if (earlier?.by !== "name") on[flag][event] = { value, path, by };
      }
    }
  }

  function applyFiles(flag: Flag): void {
    for (const entry of plant) {
      entry.automaton.events.forEach((name, own) => {
        const value = entry.automaton.flags[own]?.[flag];
        if (value === undefined) return;
        const event = names.add(name);
        on[flag][event] ??= { value, path: entry.path, by: entry };
        const { by, value: other } = on[flag][event];
        if (typeof by === "string" || other === value) return;
        const clash = `${word(flag, other)} in ${titleOf(by)} but ${word(flag, value)} in ${titleOf(entry)}`;
        throw context.error(entry.path, `the event ${quote(name)} is ${clash}; set it under "events"`);
      });
    }
    for (const entry of plant) {
      const value = entry.automaton.presumedFlags?.[flag];
      if (value === undefined) continue;
      for (const name of entry.automaton.events) on[flag][names.add(name)] ??= { value, path: entry.path, by: entry };
    }
  }

  for (const flag of ["observable", "controllable"] as const)
    for (const value of [true, false]) applyList(flag, value, "name");
  applyList("observable", true, "pattern");
  applyList("controllable", false, "pattern");
  // A controllable event must be observable, so the patterns of the other two lists skip the events that would not be.
  const controllableInFiles = new Set(
    plant.flatMap(({ automaton }) => automaton.events.filter((_, own) => automaton.flags[own]?.controllable)),
  );
  const isControllable = (event: number): boolean =>
    on.controllable[event]?.value ?? controllableInFiles.has(names.list[event]);
  applyList("observable", false, "pattern", isControllable);
  applyFiles("observable");
  applyList("controllable", true, "pattern", (event) => on.observable[event]?.value === false);
  applyFiles("controllable");
  return on;
}

/** Resolves the events' flags. Nothing is forced yet, since `--forced` may name a device. */
export function resolveEvents(lists: EventLists, plant: readonly FlagSource[], context: Context): Events {
  const names = lists.names.list;
  const on = rulingsOn(lists, plant, context);
  const observable = Uint8Array.from(names, (_, event) => Number(on.observable[event]?.value ?? true));
  const controllable = Uint8Array.from(names, (_, event) => Number(on.controllable[event]?.value ?? observable[event]));

  for (const { event, flag, warning } of plant.flatMap(({ automaton }) => automaton.ambiguousFlags ?? [])) {
    if (typeof on[flag][lists.names.find(event) ?? -1]?.by !== "string") context.warnings.push(warning);
  }

  const clashing = names.filter((_, event) => controllable[event] > observable[event]);
  if (clashing.length > 0) {
    const { path, by } = on.controllable[lists.names.add(clashing[0])];
    const where = typeof by === "string" ? "" : ` in ${titleOf(by)}`;
    const cause = `the event ${quote(clashing[0])} is controllable${where} but unobservable`;
    const advice = `under "events", list [${clashing.map(pasteable).join(", ")}] as uncontrollable or as observable`;
    throw context.error(path, `${cause}, and a controllable event must be observable; ${advice}`);
  }
  if (!controllable.includes(1) && plant.some(({ file }) => file !== undefined)) {
    const hasGen = plant.some(({ file }) => /\.gen$/i.test(file ?? ""));
    const hint = hasGen ? " (in a .gen file, an event without +C+ is uncontrollable)" : "";
    const cause = "no event of the plant is controllable, so no supervisor can stop anything";
    const advice = `list the controllable ones under "events"${hint}`;
    context.warn("nothing-controllable", `${cause}; ${advice}`, context.tree.location([plant[0].path[0]]));
  }
  const listed = (key: "internal" | "needed", use: Use): number[] =>
    lists.all(context.mentions(context.source.events?.[key], ["events", key]), use);
  const internal = flagsOf(listed("internal", ANY_EVENT), names.length);
  const needed = listed("needed", having("observable", observable, '"needed" cannot list'));
  const forced = new Uint8Array(names.length);
  return { names, controllable, observable, forced, internal, ...(needed.length > 0 && { needed }) };
}

/** A list that may hold only the events with this flag. */
function having(quality: Flag, flags: Uint8Array, refusal: string): Use {
  return { fits: (event) => flags[event] === 1, quality, refusal };
}

export function withForced(events: Events, devices: readonly Device[], context: Context): Events {
  const use = having("controllable", events.controllable, "the supervisor cannot force");
  const mentions = context.mentions(context.source.events?.forced, ["events", "forced"]);
  const written = new EventLists(events.names).all(mentions, use);
  const override = context.options.forced;
  const chosen = override
    ? new EventLists(events.names, devices).given(override, use, context.flagLocation("forced"))
    : written;
  return { ...events, forced: flagsOf(chosen, events.names.length) };
}
