// What counts as damage: the conditions under `unsafe` or `hazards`, or else a broken requirement.
import { groupedBy } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { abridged, distinct, quote } from "../../base/text.js";
import { treeOfObject } from "../../files/document.js";
import { checkShape } from "../../files/shape.js";
import { type Expression, isIn, or } from "../../model/expression.js";
import type { Hazard } from "../scenario.js";
import type { Context } from "./context.js";
import { unsafeSchema } from "./schema.js";
import type { Condition, ConditionReader } from "./unsafe.js";

/** The condition that any of them holds. Those on one variable are merged, so that a long list of states costs one test. */
export function anyOf(conditions: readonly { readonly holds: Expression }[]): Expression {
  const all = conditions.map(({ holds }) => holds);
  const tests = groupedBy(
    all.filter((holds) => holds.op === "in"),
    ({ variable }) => [variable],
  );
  const merged = [...tests].map(([variable, same]) =>
    isIn(variable, [...new Set(same.flatMap(({ values }) => values))]),
  );
  return or([...merged, ...all.filter(({ op }) => op !== "in")]);
}

function hazardOf(name: string | null, conditions: readonly Condition[]): Hazard {
  const isOne = conditions.length === 1;
  const texts = conditions.map(({ text, holds }) =>
    isOne || holds.op === "in" || !/\s/.test(text) ? text : `(${text})`,
  );
  const terms = isOne ? conditions[0].terms : conditions.map(({ holds, text }) => ({ holds, text }));
  return { name, holds: anyOf(conditions), text: texts.join(" or "), terms, conditions };
}

export function brokenRequirement(flag: number, location: () => SourceLocation): Hazard {
  const term = { holds: isIn(flag, [1]), text: "a requirement is broken" };
  return hazardOf(null, [{ ...term, terms: [term], location }]);
}

const hasHazards = ({ source }: Context): boolean => Object.keys(source.hazards ?? {}).length > 0;

/** Whether the scenario, or a flag, says which states are unsafe. */
export function namesDamage(context: Context): boolean {
  const listed = [context.source.unsafe ?? []].flat();
  return context.options.unsafe !== undefined || hasHazards(context) || listed.length > 0;
}

function flagConditions(reader: ConditionReader, context: Context): Condition[] {
  const location = (): SourceLocation => context.flagLocation("unsafe");
  const { value } = treeOfObject({ unsafe: context.options.unsafe }, location().file);
  const { unsafe } = checkShape(unsafeSchema, { value, location });
  const items = [unsafe ?? []]
    .flat()
    .flatMap((item): (typeof item)[] => (typeof item === "string" ? reader.statesIn(item) : [item]));
  if (items.length === 0) throw new InputError("this names nothing unsafe", location());
  return reader.conditions(items, { location }, []);
}

/** Reads the hazards that the scenario states. `forbidden` is what the plant's files themselves call unsafe. */
export function resolveHazards(reader: ConditionReader, forbidden: readonly Condition[], context: Context): Hazard[] {
  const { source, options, tree } = context;
  if (options.unsafe !== undefined) return [hazardOf(null, [...forbidden, ...flagConditions(reader, context)])];
  if (!hasHazards(context))
    return [hazardOf(null, [...forbidden, ...reader.conditions(source.unsafe, tree, ["unsafe"])])];
  const named = context.named(source.hazards, "hazards").map(([name, items]) => {
    const path = ["hazards", name];
    const conditions = reader.conditions(items, tree, path);
    if (conditions.length === 0) throw context.error(path, `the hazard ${quote(name)} has no condition`);
    return hazardOf(name, conditions);
  });
  const name = distinct([...Object.keys(source.hazards ?? {}), "a forbidden state"]).at(-1) as string;
  return forbidden.length > 0 ? [...named, hazardOf(name, forbidden)] : named;
}

export function findHazard(hazards: readonly Hazard[], wanted: string, location: SourceLocation): Hazard {
  const found = hazards.find(({ name }) => name === wanted.normalize("NFC"));
  if (found) return found;
  const names = hazards.flatMap(({ name }) => name ?? []);
  const hint =
    suggestion(wanted, names) ||
    (names.length > 0 ? `; it has ${abridged(names.map(quote), 8)}` : `; name some under "hazards"`);
  throw new InputError(`the scenario has no hazard ${quote(wanted)}${hint}`, location);
}
