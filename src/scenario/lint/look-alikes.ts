// Warns of two names that are probably one: they look alike, and one is used once or leads nowhere.
import { flagsOf } from "../../base/arrays.js";
import { grouped, quote } from "../../base/text.js";
import type { Expression } from "../../model/expression.js";
import type { Context } from "../load/context.js";
import type { Hazard } from "../scenario.js";
import type { Drawing } from "./drawings.js";
import { gist, isTypo, keysOf, skeleton } from "./likeness.js";

/** Among more names than this, no twin is looked for. */
const MOST_NAMES = 10_000;
/** Longer names come from a program, which makes no slips. */
const LONGEST_NAME = 64;
const MOST_WARNINGS = 5;

interface Suspect {
  readonly name: string;
  readonly part: Drawing;
  /** Why it is suspected, to follow "which". */
  readonly reason: string;
}

/** Names in one file come from a tool that told them apart. Those typed in place, or in different files, may not. */
function warnOfLookalikes(kind: "states" | "events", parts: readonly Drawing[], context: Context): void {
  const seen = new Map<string, string>();
  for (const part of parts) {
    if (kind === "states") seen.clear();
    if (kind === "states" && part.owner !== undefined) continue;
    for (const name of part[kind]) {
      const twin = seen.get(gist(name));
      if (twin === undefined) seen.set(gist(name), name);
      else if (twin !== name && (part.owner === undefined || !part[kind].includes(twin))) {
        const cause = `the ${kind} ${quote(twin)} and ${quote(name)} differ only in case, accents or spacing`;
        context.warn("look-alike", `${cause}, and count as two`, part.placeOf(kind, name));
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
  if (suspects.length === 0) return;
  if (names.length > MOST_NAMES) {
    context.unsearched.add(
      `the ${grouped(names.length)} ${kind}${kind === "states" ? ` of ${suspects[0].part.title}` : ""}`,
    );
    return;
  }
  const byKey = new Map<string, string[]>();
  for (const name of names.filter(({ length }) => length <= LONGEST_NAME))
    for (const key of keysOf(name)) if (!byKey.get(key)?.push(name)) byKey.set(key, [name]);
  // In CIF, what comes before an event's own name is a component, and two of those were each declared on purpose.
  const hasScopes = kind === "events" && /\.cif$/i.test(context.source.model ?? "");
  const scopeOf = (name: string): string => (hasScopes ? name.slice(0, name.lastIndexOf(".") + 1) : "");
  const told = new Set<string>();
  for (const { name, part, reason } of suspects) {
    if (told.has(name) || name.length > LONGEST_NAME || told.size >= 2 * MOST_WARNINGS) continue;
    // A lookalike has had its warning.
    const isLookalike = (other: string): boolean =>
      (kind === "states" || context.source.model === undefined) &&
      gist(other) === gist(name) &&
      (part.owner === undefined || !part[kind].includes(other));
    const twin = keysOf(name)
      .flatMap((key) => byKey.get(key)?.slice(0, 50) ?? [])
      .find(
        (other) =>
          other !== name &&
          scopeOf(other) === scopeOf(name) &&
          !isLookalike(other) &&
          isTypo(name, other, kind === "events"),
      );
    if (twin === undefined) continue;
    told.add(name).add(twin);
    const noun = `the ${kind.slice(0, -1)} ${quote(name)}${part.owner ? ` of ${part.owner}` : ""}`;
    context.warn(
      "look-alike",
      `${noun} ${reason}, and is one slip from ${quote(twin)}; they count as two`,
      part.placeOf(kind, name),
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

/** Flags the states with no way out, unless they are unsafe or marked: those may well be ends. */
function deadEnds({ states, transitions, marked }: Drawing, unsafe: Iterable<number> = []): Uint8Array {
  const ends = new Uint8Array(states.length).fill(Number(states.length > 1));
  for (const { from, to } of transitions) if (from !== to) ends[from] = 0;
  for (const state of [...(marked.length < states.length ? marked : []), ...unsafe]) ends[state] = 0;
  return ends;
}

function suspectStates(part: Drawing, ends: Uint8Array): Suspect[] {
  const { states, transitions, initial } = part;
  const [entered, left] = [flagsOf(initial, states.length), new Uint8Array(states.length)];
  for (const { from, to } of transitions) {
    left[from] = 1;
    if (from !== to) entered[to] = 1;
  }
  return states.flatMap((name, state) => {
    if (!entered[state]) return { name, part, reason: "has no way in" };
    return ends[state] && !left[state] ? { name, part, reason: "leads nowhere" } : [];
  });
}

/** The names under `events`, `devices` and `attacker`. */
function listedNames({ source }: Context): string[] {
  const { insert, erase, enable, disable, compromised } = source.attacker ?? {};
  const lists = [...Object.values(source.events ?? {}), ...Object.values(source.devices ?? {})];
  return [...lists, insert, erase, enable, disable, compromised].flatMap((list) => list ?? []);
}

function suspectEvents(parts: readonly Drawing[], ends: readonly Uint8Array[], context: Context): Suspect[] {
  const uses = new Map<string, { part: Drawing; count: number; owners: number; leadsOn: boolean }>();
  parts.forEach((part, m) => {
    const { events, transitions } = part;
    const own = events.map(() => ({ count: 0, leadsOn: false }));
    for (const { event, to } of transitions) {
      own[event].count++;
      own[event].leadsOn ||= !ends[m][to];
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
    const isApart = owners === 1 && spellings.get(skeleton(name))?.some((other) => !part.events.includes(other));
    return isApart ? { name, part, reason: "is in one module only" } : [];
  });
}

export function warnOfLookAlikes(parts: readonly Drawing[], hazards: readonly Hazard[], context: Context): void {
  const isModel = context.source.model !== undefined;
  warnOfLookalikes("states", parts, context);
  warnOfLookalikes("events", isModel ? [] : parts.filter(({ kind }) => kind === "plant"), context);
  const unsafe = namedBy(hazards);
  const ends = parts.map((part) => deadEnds(part, unsafe[part.location ?? -1]));
  for (const [m, part] of parts.entries()) warnOfSuspects("states", suspectStates(part, ends[m]), part.states, context);
  const names = [...new Set(parts.flatMap(({ events }) => events))];
  warnOfSuspects("events", suspectEvents(parts, ends, context), names, context);
}
