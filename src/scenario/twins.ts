// Warns of two names that are probably one: they look alike, and one is used once or leads nowhere.
import type { Automaton } from "../automata/automaton.js";
import { quote } from "../base/text.js";
import type { Expression } from "../model/expression.js";
import type { Context } from "./context.js";
import { gist, isSlip, keysOf, skeleton } from "./likeness.js";
import { type Part, placeOfName } from "./parts.js";
import type { Hazard } from "./scenario.js";
import type { Subject } from "./subject.js";

/** More names than this, or longer ones, come from a program, which makes no slips. */
const MOST_NAMES = 10_000;
const LONGEST_NAME = 64;
const MOST_WARNINGS = 5;

interface Suspect {
  readonly name: string;
  readonly part: Part;
  /** Why it is suspected, to follow "which". */
  readonly reason: string;
}

/** Names in one file come from a tool that told them apart. Those typed in place, or in different files, may not. */
function warnOfLookalikes(kind: "states" | "events", parts: readonly Part[], context: Context): void {
  const seen = new Map<string, string>();
  for (const part of parts) {
    if (kind === "states") seen.clear();
    if (kind === "states" && part.file !== undefined) continue;
    for (const name of part.automaton[kind]) {
      const twin = seen.get(gist(name));
      if (twin === undefined) seen.set(gist(name), name);
      else if (twin !== name && (part.file === undefined || !part.automaton[kind].includes(twin))) {
        const cause = `the ${kind} ${quote(twin)} and ${quote(name)} differ only in case, accents or spacing`;
        context.warn(`${cause}, and count as two`, placeOfName(part, kind, name, context));
        return;
      }
    }
  }
}

function warnOfSuspects(
  kind: "states" | "events",
  suspects: readonly Suspect[],
  names: readonly string[],
  context: Context,
): void {
  if (suspects.length === 0 || names.length > MOST_NAMES) return;
  const byKey = new Map<string, string[]>();
  for (const name of names.filter(({ length }) => length <= LONGEST_NAME))
    for (const key of keysOf(name)) if (!byKey.get(key)?.push(name)) byKey.set(key, [name]);
  const told = new Set<string>();
  for (const { name, part, reason } of suspects) {
    if (told.has(name) || name.length > LONGEST_NAME || told.size >= 2 * MOST_WARNINGS) continue;
    const isLookalike = (other: string): boolean =>
      gist(other) === gist(name) && (part.file === undefined || !part.automaton[kind].includes(other));
    const twin = keysOf(name)
      .flatMap((key) => byKey.get(key)?.slice(0, 50) ?? [])
      .find((other) => other !== name && !isLookalike(other) && isSlip(name, other, kind === "events"));
    if (twin === undefined) continue;
    told.add(name).add(twin);
    const noun = `the ${kind.slice(0, -1)} ${quote(name)}${part.file ? ` of ${part.file}` : ""}`;
    context.warn(
      `${noun} ${reason}, and is one slip from ${quote(twin)}; they count as two`,
      placeOfName(part, kind, name, context),
    );
  }
}

/** By variable, the values that some hazard names. */
function namedBy(hazards: readonly Hazard[]): Set<number>[] {
  const named: Set<number>[] = [];
  const nodes = new Set<Expression>(hazards.map(({ holds }) => holds));
  for (const node of nodes) {
    if ("operands" in node) for (const operand of node.operands) nodes.add(operand);
    if (node.op !== "in") continue;
    named[node.variable] ??= new Set();
    for (const value of node.values) named[node.variable].add(value);
  }
  return named;
}

/** The states with no way out, unless they are unsafe or marked: those may well be ends. */
function deadEnds({ states, transitions, marked }: Automaton, unsafe: ReadonlySet<number> = new Set()): Set<number> {
  const ends = new Set(states.keys());
  for (const { from, to } of transitions) if (from !== to) ends.delete(from);
  for (const state of [...(marked.length < states.length ? marked : []), ...unsafe]) ends.delete(state);
  return states.length > 1 ? ends : new Set();
}

function suspectStates(part: Part, ends: ReadonlySet<number>): Suspect[] {
  const { states, transitions, initial } = part.automaton;
  const [entered, left] = [new Set(initial), new Set<number>()];
  for (const { from, to } of transitions) {
    left.add(from);
    if (from !== to) entered.add(to);
  }
  return states.flatMap((name, state) => {
    if (!entered.has(state)) return { name, part, reason: "has no way in" };
    return ends.has(state) && !left.has(state) ? { name, part, reason: "leads nowhere" } : [];
  });
}

/** The names under `events`, `devices` and `attacker`. */
function listedNames({ source }: Context): string[] {
  return [source.events, source.devices, source.attacker].flatMap((lists) =>
    Object.values(lists ?? {}).flatMap((list) => list ?? []),
  );
}

function suspectEvents(parts: readonly Part[], ends: readonly ReadonlySet<number>[], context: Context): Suspect[] {
  const uses = new Map<string, { part: Part; count: number; owners: number; leadsOn: boolean }>();
  parts.forEach((part, m) => {
    const { events, transitions } = part.automaton;
    const own = events.map(() => ({ count: 0, leadsOn: false }));
    for (const { event, to } of transitions) {
      own[event].count++;
      own[event].leadsOn ||= !ends[m].has(to);
    }
    events.forEach((name, event) => {
      const use = uses.get(name) ?? { part, count: 0, owners: 0, leadsOn: false };
      const { count, leadsOn } = own[event];
      uses.set(name, {
        ...use,
        count: use.count + Math.max(1, count),
        owners: use.owners + 1,
        leadsOn: use.leadsOn || leadsOn || count === 0,
      });
    });
  });
  const listed = new Set(listedNames(context));
  const spellings = new Map<string, string[]>();
  for (const name of uses.keys()) if (!spellings.get(skeleton(name))?.push(name)) spellings.set(skeleton(name), [name]);
  return [...uses].flatMap(([name, { part, count, owners, leadsOn }]) => {
    if (count === 1 && !listed.has(name)) return { name, part, reason: "is used once" };
    if (!leadsOn) return { name, part, reason: "leads nowhere" };
    // Two modules that spell an event each in its own way do not share it.
    const isApart =
      owners === 1 && spellings.get(skeleton(name))?.some((other) => !part.automaton.events.includes(other));
    return isApart ? { name, part, reason: "is in one module only" } : [];
  });
}

export function warnOfTwins(
  { plant, requirement, supervisor }: Subject["parts"],
  hazards: readonly Hazard[],
  context: Context,
): void {
  const parts = [...plant, ...requirement, ...supervisor];
  warnOfLookalikes("states", parts, context);
  warnOfLookalikes("events", plant, context);
  const unsafe = namedBy(hazards);
  const isSmall = ({ automaton }: Part): boolean => automaton.states.length <= MOST_NAMES;
  const ends = parts.map((part, m) =>
    isSmall(part) ? deadEnds(part.automaton, m < plant.length ? unsafe[m] : undefined) : new Set<number>(),
  );
  parts.forEach((part, m) => {
    if (isSmall(part)) warnOfSuspects("states", suspectStates(part, ends[m]), part.automaton.states, context);
  });
  if (plant.length === 0 || !parts.every(isSmall)) return;
  const names = [...new Set(plant.flatMap(({ automaton }) => automaton.events))];
  if (names.length <= MOST_NAMES) warnOfSuspects("events", suspectEvents(parts, ends, context), names, context);
}
