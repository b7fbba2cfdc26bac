// Warns of two names that are probably one: they look alike, and one is used once or leads nowhere.
import { addTo, flagsOf, groupedBy } from "../../base/arrays.js";
import { grouped, quote } from "../../base/text.js";
import type { Expression } from "../../model/expression.js";
import type { Context } from "../load/context.js";
import { ATTACKER_LISTS, type Hazard } from "../scenario.js";
import type { Drawing } from "./drawings.js";
import { gist, isTypo, keysOf, numbersIn, skeleton } from "./likeness.js";

/** The search for look-alikes gives up after this many keys and comparisons, which take a few seconds. */
const MOST_WORK = 10_000_000;
/** A name of this length costs one unit of work for each of its keys, and a longer one more. */
const USUAL_LENGTH = 64;
/** The most warnings of one search that are not accepted. Once they are dealt with, the next ones show. */
const MOST_WARNINGS = 5;

interface Suspect {
  readonly name: string;
  readonly drawing: Drawing;
  /** Why it is suspected, as a predicate such as "is used once". */
  readonly reason: string;
}

/** Warns of names that differ only in case, accents or spacing, unless they come from one tool's file. */
function warnOfNearDuplicates(kind: "states" | "events", drawings: readonly Drawing[], context: Context): void {
  const seen = new Map<string, string>();
  for (const drawing of drawings) {
    if (kind === "states") seen.clear();
    if (kind === "states" && drawing.owner !== undefined) continue;
    for (const name of drawing[kind]) {
      const similar = seen.get(gist(name));
      if (similar === undefined) seen.set(gist(name), name);
      else if (similar !== name && (drawing.owner === undefined || !drawing[kind].includes(similar))) {
        const cause = `the ${kind} ${quote(similar)} and ${quote(name)} differ only in case, accents or spacing`;
        context.warn("look-alike", `${cause}, and count as two`, drawing.locationOf(kind, name), name);
        if (!context.accepts("look-alike", name)) return;
      }
    }
  }
}

/**
 * For each suspect, the other names that may be one typo from it. Only names with the same numbers in them are
 * compared, so the numbered names of a large model cost next to nothing. There is no result past MOST_WORK.
 */
function namesNear(suspects: readonly Suspect[], names: readonly string[]): Map<string, string[]> | undefined {
  const [isSuspect, near] = [new Set(suspects.map(({ name }) => name)), new Map<string, string[]>()];
  let work = 0;
  for (const alike of groupedBy(names, (name) => [numbersIn(name)]).values()) {
    const own = alike.length > 1 ? alike.filter((name) => isSuspect.has(name)) : [];
    if (own.length === 0) continue;
    // Indexing a key costs several times as much as looking one up.
    for (const name of alike)
      work += name.length * Math.ceil(name.length / USUAL_LENGTH) * (isSuspect.has(name) ? 5 : 1);
    if (work > MOST_WORK) return undefined;
    const byKey = groupedBy(own, keysOf);
    for (const other of alike) {
      for (const name of new Set(keysOf(other).flatMap((key) => byKey.get(key) ?? []))) {
        if (name !== other) addTo(near, name, other);
        work += 10;
      }
      if (work > MOST_WORK) return undefined;
    }
  }
  return near;
}

function warnOfSuspects(
  kind: "states" | "events",
  suspects: readonly Suspect[],
  names: readonly string[],
  context: Context,
): void {
  if (suspects.length === 0) return;
  const near = namesNear(suspects, names);
  if (!near) {
    const owner = kind === "states" ? ` of ${suspects[0].drawing.title}` : "";
    context.unsearched.add(`the ${grouped(names.length)} ${kind}${owner}`);
    return;
  }
  // A CIF event's name starts with its component's. Components are declared on purpose, so only one's own are compared.
  const hasScopes = kind === "events" && /\.cif$/i.test(context.source.model ?? "");
  const scopeOf = (name: string): string => (hasScopes ? name.slice(0, name.lastIndexOf(".") + 1) : "");
  const told = new Set<string>();
  let open = 0;
  for (const { name, drawing, reason } of suspects) {
    if (told.has(name) || open >= MOST_WARNINGS) continue;
    // `warnOfNearDuplicates` has reported these already.
    const isNearDuplicate = (other: string): boolean =>
      (kind === "states" || context.source.model === undefined) &&
      gist(other) === gist(name) &&
      (drawing.owner === undefined || !drawing[kind].includes(other));
    const isLookAlike = (other: string): boolean =>
      scopeOf(other) === scopeOf(name) && !isNearDuplicate(other) && isTypo(name, other, kind === "events");
    const similar = near.get(name)?.find(isLookAlike);
    if (similar === undefined) continue;
    told.add(name).add(similar);
    if (!context.accepts("look-alike", name)) open++;
    const noun = `the ${kind.slice(0, -1)} ${quote(name)}${drawing.owner ? ` of ${drawing.owner}` : ""}`;
    const cause = `${noun} ${reason}, and is one typo from ${quote(similar)}; they count as two`;
    context.warn("look-alike", cause, drawing.locationOf(kind, name), name);
  }
}

/** The values of each variable that some hazard names. */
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

/** Flags the states with no way out, unless they are unsafe or marked: those may well be ends. */
function deadEnds({ states, transitions, marked }: Drawing, unsafe: Iterable<number> = []): Uint8Array {
  const ends = new Uint8Array(states.length).fill(Number(states.length > 1));
  for (const { from, to } of transitions) if (from !== to) ends[from] = 0;
  for (const state of [...(marked.length < states.length ? marked : []), ...unsafe]) ends[state] = 0;
  return ends;
}

function suspectStates(drawing: Drawing, ends: Uint8Array): Suspect[] {
  const { states, transitions, initial } = drawing;
  const [entered, left] = [flagsOf(initial, states.length), new Uint8Array(states.length)];
  for (const { from, to } of transitions) {
    left[from] = 1;
    if (from !== to) entered[to] = 1;
  }
  return states.flatMap((name, state) => {
    if (!entered[state]) return { name, drawing, reason: "has no way in" };
    return ends[state] && !left[state] ? { name, drawing, reason: "leads nowhere" } : [];
  });
}

/** The names under `events`, `devices` and `attacker`. */
function listedNames({ source }: Context): string[] {
  const lists = [...Object.values(source.events ?? {}), ...Object.values(source.devices ?? {})];
  const replaced = Object.entries(source.attacker?.replace ?? {}).flat();
  return [...lists, ...replaced, ...ATTACKER_LISTS.map((key) => source.attacker?.[key])].flatMap((list) => list ?? []);
}

function suspectEvents(drawings: readonly Drawing[], ends: readonly Uint8Array[], context: Context): Suspect[] {
  const uses = new Map<string, { drawing: Drawing; count: number; owners: number; leadsOn: boolean }>();
  drawings.forEach((drawing, m) => {
    const { events, transitions } = drawing;
    const own = events.map(() => ({ count: 0, leadsOn: false }));
    for (const { event, to } of transitions) {
      own[event].count++;
      own[event].leadsOn ||= !ends[m][to];
    }
    events.forEach((name, event) => {
      const use = uses.get(name) ?? { drawing, count: 0, owners: 0, leadsOn: false };
      use.count += Math.max(1, own[event].count);
      use.owners++;
      use.leadsOn ||= own[event].leadsOn || own[event].count === 0;
      uses.set(name, use);
    });
  });
  const listed = new Set(listedNames(context));
  const spellings = groupedBy([...uses.keys()], (name) => [skeleton(name)]);
  return [...uses].flatMap(([name, { drawing, count, owners, leadsOn }]) => {
    if (count === 1 && !listed.has(name)) return { name, drawing, reason: "is used once" };
    if (!leadsOn) return { name, drawing, reason: "leads nowhere" };
    // Two modules that spell an event each in its own way do not share it.
    const isApart = owners === 1 && spellings.get(skeleton(name))?.some((other) => !drawing.events.includes(other));
    return isApart ? { name, drawing, reason: "is in one module only" } : [];
  });
}

export function warnOfLookAlikes(drawings: readonly Drawing[], hazards: readonly Hazard[], context: Context): void {
  const isModel = context.source.model !== undefined;
  warnOfNearDuplicates("states", drawings, context);
  warnOfNearDuplicates("events", isModel ? [] : drawings.filter(({ kind }) => kind === "plant"), context);
  const unsafe = namedBy(hazards);
  const ends = drawings.map((drawing) => deadEnds(drawing, unsafe[drawing.location ?? -1]));
  for (const [m, drawing] of drawings.entries())
    warnOfSuspects("states", suspectStates(drawing, ends[m]), drawing.states, context);
  const names = [...new Set(drawings.flatMap(({ events }) => events))];
  warnOfSuspects("events", suspectEvents(drawings, ends, context), names, context);
}
