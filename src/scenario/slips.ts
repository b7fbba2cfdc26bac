// Warns of what is legal but is usually a slip of the pen, and would make a scenario look safer than it is.
import type { Module } from "../automata/automaton.js";
import { quote } from "../base/text.js";
import type { Context, Part } from "./parts.js";
import type { Condition } from "./unsafe.js";

/** A name less what the eye passes over: case, accents, width, and spaces or a full stop at its ends. */
function gist(name: string): string {
  const plain = /^[ -~]*$/.test(name) ? name : name.normalize("NFKD").replace(/\p{M}/gu, "");
  return plain.trim().replace(/\.$/, "").toLowerCase();
}

/** Names in one file come from a tool that told them apart. Those typed in place, or in different files, may not. */
export function warnOfTwins(kind: "states" | "events", parts: readonly Part[], context: Context): void {
  const seen = new Map<string, { name: string; part: Part }>();
  for (const part of parts) {
    if (kind === "states") seen.clear();
    if (kind === "states" && part.file !== undefined) continue;
    for (const name of part.automaton[kind]) {
      const twin = seen.get(gist(name));
      if (twin === undefined) seen.set(gist(name), { name, part });
      else if (twin.name !== name && (part.file === undefined || !part.automaton[kind].includes(twin.name))) {
        context.warn(
          `the ${kind} ${quote(twin.name)} and ${quote(name)} differ only in case, accents or spacing, and count as two`,
          part.path,
        );
        return;
      }
    }
  }
}

/** Only the plant's states can be unsafe, so those that any other component forbids would go unchecked. */
export function warnOfForbidden(plant: readonly Part[], supervisor: readonly Part[], context: Context): void {
  const keyOf = (file?: string, name?: string): string => `${file}\n${name}`;
  const covered = new Set(plant.map(({ file, origin }) => keyOf(file, origin?.name)));
  for (const { origin, file, path } of [...plant, ...supervisor]) {
    for (const { name, forbidden } of origin?.among ?? []) {
      if (forbidden.length === 0 || covered.has(keyOf(file, name))) continue;
      covered.add(keyOf(file, name));
      context.warn(
        `${quote(name)} in ${file} has :forbidden states, which are unsafe only if it is a module of the plant; add it with {file, component}`,
        path,
      );
    }
  }
}

function reachableIn({ states, initial, transitions }: Module): Set<number> {
  const targets = states.map((): number[] => []);
  for (const { from, to } of transitions) targets[from].push(to);
  const reached = new Set(initial);
  for (const state of reached) for (const to of targets[state]) reached.add(to);
  return reached;
}

export function warnIfNeverUnsafe(plant: readonly Module[], unsafe: readonly Condition[], context: Context): void {
  const reached = plant.map(reachableIn);
  if (
    unsafe.some((condition) =>
      condition.every(({ module, states }) => states.some((state) => reached[module].has(state))),
    )
  )
    return;
  context.warn("no transitions lead to an unsafe state, so every supervisor is robust", ["unsafe"]);
}
