// Warnings of likely mistakes in how a program is wired to its plant, or in the plant's use of time.
import { editDistance } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { type Expression, variablesOf } from "../../model/expression.js";
import { type Model, valueName } from "../../model/model.js";
import { edgesOn } from "../../model/rules.js";
import { numbersIn, skeleton } from "../lint/likeness.js";
import type { Context } from "../load/context.js";
import type { SortedVariables } from "./signals.js";

/** The constant that `init` gives to each number that the user has yet to wire. */
export const PLACEHOLDER = "TO_DO";

/** A name without the PLC, the list or the structure that it is in. */
const bareName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/** The candidate that differs from a name only by a typo. Short names, or other digits, are taken as deliberate. */
function intendedName(name: string, candidates: readonly string[]): string | undefined {
  const own = skeleton(bareName(name));
  const mostEdits = own.length < 4 ? 0 : own.length < 8 ? 1 : 2;
  return candidates.find((candidate) => {
    const other = skeleton(bareName(candidate));
    return (
      Math.abs(own.length - other.length) <= mostEdits &&
      editDistance(own, other) <= mostEdits &&
      numbersIn(own) === numbersIn(other)
    );
  });
}

function warnOfUnwiredVariables(sorted: SortedVariables, model: Model, context: Context): void {
  const { code, free, settings, listed, changed, spareNames } = sorted;
  for (const { name, location } of free.map((slot) => code.slots[slot])) {
    const meant = intendedName(name, spareNames);
    if (meant === undefined) continue;
    const cause = `nothing in the model gives the input ${quote(name)}; did you mean ${quote(meant)}? If so, list it under "inputs"`;
    context.warn("signal-typo", cause, location, name);
  }
  const changing = new Set(
    [
      ...(model.definitions ?? []).filter(({ value }) => value.op !== "constant"),
      ...model.variables.filter(({ role }) => role === "input"),
    ].map(({ name }) => name),
  );
  const sensors = spareNames.filter((name) => changing.has(name));
  for (const slot of settings.filter((one) => !listed.has(one) && !changed.has(one))) {
    const { name, location } = code.slots[slot];
    const meant = intendedName(name, sensors);
    if (meant === undefined) continue;
    const cause = `${quote(name)} keeps its initial value, whatever the model says of ${quote(meant)}; to read that, list it under "inputs"`;
    context.warn("unassigned-variable", cause, location, name);
  }
}

/** All that a model's edges, conditions and invariants read. */
function expressionsOf({ parts }: Model): Expression[] {
  return parts.flatMap((part) =>
    part.form === "automaton"
      ? part.edges.flatMap(({ guard, updates }) => [guard, ...updates.flatMap(({ value, when }) => [value, when])])
      : part.holds,
  );
}

function warnOfUndrivenInputs(sorted: SortedVariables, model: Model, unsafe: Expression, context: Context): void {
  const { code, changed, wires, drives } = sorted;
  const driven = new Set([...drives.values()].flat());
  const undriven = [...model.variables.entries()].filter(([at, { role }]) => role === "input" && !driven.has(at));
  if (undriven.length === 0) return;
  const sensed = new Set(variablesOf(...wires.values()));
  const read = new Set([unsafe, ...expressionsOf(model)].flatMap((expression) => variablesOf(expression)));
  const outputRole = code.slots.some(({ role }) => role === "output") ? "output" : "local";
  const idleOutputs = code.slots.flatMap(({ name, role }, slot) =>
    role === outputRole && changed.has(slot) && !drives.has(slot) ? name : [],
  );
  for (const [variable, { name, location }] of undriven) {
    if (sensed.has(variable)) continue;
    const meant = intendedName(name, idleOutputs);
    if (meant === undefined && read.has(variable)) continue;
    const cause =
      meant === undefined
        ? `nothing drives the model's input ${quote(name)}, and nothing reads it; list it under "outputs" or "inputs", or delete it`
        : `no output drives the model's input ${quote(name)}, so it changes at any time; did you mean ${quote(meant)}? If so, list it under "outputs"`;
    context.warn("unwired-input", cause, location, name);
  }
}

/** Warns of each location in which time stands still. */
function warnOfStoppedTime({ parts, variables, events }: Model, context: Context): void {
  const tick = events.findIndex(({ name }) => name === "tick");
  for (const part of parts) {
    if (part.form !== "automaton" || !part.alphabet.includes(tick) || part.monitors.includes(tick)) continue;
    const variable = variables[part.location];
    const ticking = new Set(edgesOn(part, tick).map(({ from }) => from));
    for (let value = 0; value <= variable.max; value++) {
      if (ticking.has(value)) continue;
      const name = `${part.name}.${valueName(variable, value)}`;
      const cause = `the location ${quote(name)} has no edge for "tick", so time stands still there for the whole plant; add "edge tick;"`;
      context.warn("time-stops", cause, part.edges.find(({ from }) => from === value)?.location ?? part.span, name);
    }
  }
}

/** `model` is as its file has it, and `unsafe` is the condition that any hazard holds. */
export function warnOfWiring(sorted: SortedVariables, model: Model, unsafe: Expression, context: Context): void {
  warnOfUnwiredVariables(sorted, model, context);
  warnOfUndrivenInputs(sorted, model, unsafe, context);
  warnOfStoppedTime(model, context);
  if (model.definitions?.some(({ name }) => name === PLACEHOLDER)) {
    const cause = `the model still has the placeholder ${PLACEHOLDER}; say what each sensor reads in its place, and then delete its declaration`;
    context.warn("unfinished-plant", cause, context.locationOfKey("model"));
  }
  if (sorted.drives.size > 0) return;
  const cause = `the program drives nothing in the model; declare an "input" there for each output, or list it under "outputs"`;
  context.warn("no-output", cause, context.locationOfKey("program"));
}
