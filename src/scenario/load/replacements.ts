// The attacker's `replace`: a map from events to those that the supervisor can be given in their place.
import { InputError, LimitError, type SourceLocation } from "../../base/errors.js";
import { grouped, quote } from "../../base/text.js";
import type { Events, Replacement } from "../scenario.js";
import type { Context, Mention } from "./context.js";
import { attackerUse, type EventLists, givenMentions } from "./event-lists.js";
import type { ReplacementMap } from "./options.js";

/** A limit is needed since two patterns stand for every pair of their events, and each pair adds many arcs to A. */
const MOST_REPLACEMENTS = 10_000;

/** A key of the map, and the items of its list. */
export type ReplacementEntry = readonly [key: Mention, readings: readonly Mention[]];

/** The entries that the scenario's file has. */
export const writtenEntries = (context: Context): ReplacementEntry[] =>
  Object.entries(context.source.attacker?.replace ?? {}).map(([name, readings]) => {
    const path = ["attacker", "replace", name];
    // zod skips a key named `__proto__`, so its value may be anything.
    const isList = [readings].flat().every((item) => typeof item === "string");
    return [[name, () => context.tree.location(path)], isList ? context.mentions(readings, path) : []];
  });

/** The entries of a map that comes from a flag or a library call. */
export const givenEntries = (map: ReplacementMap, location: SourceLocation): ReplacementEntry[] =>
  Object.entries(map).map(([name, readings]) => {
    const [key, ...items] = givenMentions([name, readings].flat(), location);
    return [key, items];
  });

/** The pairs that some entries stand for, in order. An event that would replace itself is passed over. */
export function resolveReplacements(
  entries: readonly ReplacementEntry[],
  events: Events,
  lists: EventLists,
): Replacement[] {
  const pairs = new Map<number, Replacement>();
  for (const [[name, location], items] of entries) {
    const replaced = lists.find(name, attackerUse(events, "observable", "replace"), location);
    const readings = lists.all(items, attackerUse(events, "observable", `replace ${quote(name)} with`));
    if (readings.length === 0) {
      const cause = `"replace" lists no event for the supervisor to read in place of ${quote(name)}`;
      throw new InputError(cause, location());
    }
    if (replaced.length === 1 && readings.every((reading) => reading === replaced[0]))
      throw new InputError(`replacing ${quote(name)} with itself changes nothing; name another event`, location());
    for (const event of replaced) {
      for (const reading of readings)
        if (reading !== event) pairs.set(event * events.names.length + reading, { event, reading });
      if (pairs.size > MOST_REPLACEMENTS) {
        const cause = `"replace" stands for more than ${grouped(MOST_REPLACEMENTS)} pairs of events, which is a fixed limit`;
        throw new LimitError(`${cause}; name fewer, or list them under "compromised"`, location());
      }
    }
  }
  return [...pairs].sort(([a], [b]) => a - b).map(([, pair]) => pair);
}
