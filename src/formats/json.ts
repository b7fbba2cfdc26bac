// Feint's own model file: an automaton as it is written in a scenario, with its events' flags.
import * as z from "zod/mini";
import type { Automaton } from "../automata/automaton.js";
import { InputError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { printable, quote, UNPRINTABLE } from "../base/text.js";
import { parseTree } from "../files/document.js";
import type { FileLimits } from "../files/limits.js";
import { checkShape, nameList, namesAt, strictMap } from "../files/shape.js";
import { inlineOf, inlineShape, readInline } from "./inline.js";

export function readJsonModel(text: string, file: string, name: string, limits: FileLimits): Automaton {
  const tree = parseTree(text, file, limits);
  const source = checkShape(
    strictMap({
      ...inlineShape,
      uncontrollable: nameList("Events that no supervisor can disable."),
      unobservable: nameList("Events that no sensor reports."),
      notes: z.optional(z.unknown()),
    }),
    tree,
  );
  const builder = readInline(source, tree, []);
  const [uncontrollable, unobservable] = (["uncontrollable", "unobservable"] as const).map((key) => {
    const listed = namesAt(source[key], [key]);
    for (const [event, path] of listed) {
      if (builder.events.find(event) !== undefined) continue;
      const hint = suggestion(event, builder.events.list);
      throw new InputError(`there is no event ${quote(event)}${hint}`, tree.location(path));
    }
    return new Set(listed.map(([event]) => event));
  });
  builder.events.list.forEach((event, e) => {
    builder.flags[e] = { controllable: !uncontrollable.has(event), observable: !unobservable.has(event) };
  });
  return builder.build(name);
}

/**
 * JSON.stringify refuses bigints. So the value is written twice, with every bigint as 0 and then as 1, and their digits
 * are put in wherever the two texts differ.
 */
function withIntegers(value: unknown, indent: number): string {
  try {
    return JSON.stringify(value, null, indent);
  } catch {
    const integers: bigint[] = [];
    const written = (digit: number): string =>
      JSON.stringify(value, (_, item) => (typeof item === "bigint" && integers.push(item) ? digit : item), indent);
    const [zeros, ones] = [written(0), written(1)];
    let next = 0;
    return zeros.replace(/0/g, (zero, at: number) => (ones[at] === zero ? zero : String(integers[next++])));
  }
}

/** JSON with every digit of a bigint, and with no character left raw that a terminal would obey. */
export function jsonText(value: unknown, indent = 0): string {
  return withIntegers(value, indent).replace(UNPRINTABLE, (found) => (found === "\n" ? found : printable(found)));
}

/** Writes an automaton in Feint's own format. `notes` is for people and scripts, and reading passes over it. */
export function writeJsonModel(automaton: Automaton, notes?: object): string {
  const { events, flags } = automaton;
  const { transitions, ...head } = inlineOf(automaton, events, events);
  const fields = Object.entries({
    ...head,
    states: automaton.states,
    uncontrollable: events.filter((_, event) => flags[event]?.controllable === false),
    unobservable: events.filter((_, event) => flags[event]?.observable === false),
    ...(notes && { notes }),
  }).map(([key, value]) => `  "${key}": ${jsonText(value)},\n`);
  const lines = (transitions ?? []).map(
    ([from, event, to, weight]) => `\n    ${jsonText([from, event, to, ...(weight ? [Number(weight)] : [])])}`,
  );
  return `{\n${fields.join("")}  "transitions": [${lines.join(",")}\n  ]\n}\n`;
}
