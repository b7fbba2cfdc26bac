// What a verdict takes for granted about a program's code: its settings, its compiler, and what Feint cannot run.
import { located } from "../../base/errors.js";
import { abridged, counted, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { pasteable } from "../../formats/pasteable.js";
import { literalText } from "../../plc/data-types.js";
import type { PlcProgram, PlcStatement } from "../../plc/program.js";
import { sliceProgram } from "../../plc/slice.js";
import { accessedSlots, allStatements, evaluatedBy, visitTerms } from "../../plc/traversal.js";
import type { Context } from "../load/context.js";
import type { Attacker } from "../scenario.js";
import { comparisonsOf } from "./comparisons.js";
import type { SortedVariables } from "./signals.js";
import { compromisedSignals, type Signal, type WiredProgram } from "./wired-program.js";

const MOST_NAMED = 6;

/** The slots that are masked or shifted by a constant, as a word of option bits is. */
function slotsWithTestedBits(body: readonly PlcStatement[]): Set<number> {
  const found = new Set<number>();
  for (const expression of allStatements(body).flatMap(evaluatedBy))
    visitTerms(expression, (node) => {
      if (node.form !== "operation" || (node.operator !== "and" && node.operator !== "shr")) return;
      if (!node.operands.some(({ form }) => form === "constant")) return;
      for (const slot of node.operands.flatMap(accessedSlots)) found.add(slot);
    });
  return found;
}

/**
 * Warns, if the scenario passes, of each setting that an operator may well change and that the scenario does not list.
 */
function warnOfUnlistedSettings({ code, slice }: SortedVariables, signals: readonly Signal[], context: Context): void {
  const unlisted = signals.filter(
    (signal) => signal.direction === "setting" && signal.isRead && !signal.listed && !signal.isChanged,
  );
  if (unlisted.length === 0) return;
  const comparisons = comparisonsOf(slice.body, new Set(unlisted.map(({ slot }) => slot)));
  const options = slotsWithTestedBits(slice.body);
  for (const { slot } of unlisted) {
    const { name, type, initial, address, hasInitialValue, location } = code.slots[slot];
    const isMode = options.has(slot) || comparisons.get(slot)?.some(({ isEquality }) => isEquality);
    // What is left is a number with a value and no address, which is most likely a constant.
    if (address === undefined && type.kind !== "bool" && hasInitialValue && !isMode) continue;
    const value = literalText(initial, type);
    const cause = `the pass holds only while ${quote(name)} stays at ${value}, and an operator's panel may write it; list the values that it can be given under "settings", or just ${pasteable(value)} if it never changes`;
    context.warningsOnPass.push({ code: "unlisted-setting", cause, location, subject: name });
  }
}

/** The notes that name the code which Feint cannot run. */
function opaqueNotes({ opaque, slots }: PlcProgram, cone: ReadonlySet<number>): string[] {
  const notes: string[] = [];
  const harmless = opaque.filter(({ inputs }) => !inputs.some((slot) => cone.has(slot)));
  if (harmless.length > 0) {
    const names = abridged([...new Set(harmless.map(({ what }) => what))], MOST_NAMED, "; ");
    const note = `No output depends on the code that Feint cannot run, at ${counted(harmless.length, "place")}: ${names}.`;
    notes.push(located(note, harmless[0].location));
  }
  const results = new Set(opaque.flatMap(({ inputs }) => inputs.filter((slot) => cone.has(slot))));
  if (results.size > 0) {
    const names = [...results].map((slot) => `${slots[slot].name} (${slots[slot].standsFor?.what})`);
    notes.push(
      `These come from code that Feint cannot run, and are taken as inputs: ${abridged(names, MOST_NAMED, "; ")}.`,
    );
  }
  return notes;
}

export function warnOfCode(sorted: SortedVariables, signals: readonly Signal[], context: Context): void {
  const { code, slice } = sorted;
  const cone = new Set(slice.slots);
  const { program } = context.source;
  const isTickStated = typeof program === "object" && "tick" in program && program.tick !== undefined;
  context.warnings.push(...code.warnings);
  const relevant = code.assumptions.filter(({ slots }) => slots.some((slot) => cone.has(slot)));
  // One key of the scenario fixes the order of all rungs, so only the first such warning is given.
  const firstOfOrder = relevant.find((assumption) => assumption.code === "unstated-order");
  for (const assumption of relevant) {
    const { slots: _, ...warning } = assumption;
    const isRepeat = warning.code === "unstated-order" && assumption !== firstOfOrder;
    if (!isRepeat && !(warning.code === "unstated-tick" && isTickStated)) context.warnings.push(warning);
  }
  warnOfUnlistedSettings(sorted, signals, context);
  context.notes.push(...opaqueNotes(code, cone));
}

/**
 * The warnings of a forgery that reaches code which Feint cannot run, whose result the scenario wires to the plant. The
 * real result would follow the forgery, and the wire does not. An input with no wire cannot even be forged.
 */
export function hiddenForgeryWarnings(program: WiredProgram, attacker: Attacker): Warning[] {
  const { code, signals, unusedSlots } = program;
  const forged = new Set(compromisedSignals(program, attacker).map((at) => signals[at].slot));
  const trusted = new Set(
    signals.flatMap((one) =>
      one.direction === "input" && one.isRead && !one.isFree && !forged.has(one.slot) ? one.slot : [],
    ),
  );
  const unwired = new Set(
    unusedSlots.filter((slot) => code.slots[slot].role === "input" && !code.slots[slot].standsFor),
  );
  return code.opaque.flatMap(({ what, location, inputs, reads }): Warning[] => {
    const result = inputs.find((slot) => trusted.has(slot));
    if (result === undefined) return [];
    const source = sliceProgram(code, reads, new Set()).slots.find((slot) => forged.has(slot) || unwired.has(slot));
    if (source === undefined) return [];
    const [name, from] = [code.slots[result].name, code.slots[source].name];
    const cause = `${quote(from)} reaches code that Feint cannot run (${what}), and the wire of its result ${quote(name)} would not follow a forgery of it; list ${quote(name)} under "compromised" too`;
    return [{ code: "hidden-forgery", cause, location, subject: name }];
  });
}
