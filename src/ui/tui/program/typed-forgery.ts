// What a person types to forge signals: `Level=437 Pump=TRUE`, or a value alone if there is one signal to forge.
import { InputError } from "../../../base/errors.js";
import { suggestion } from "../../../base/nearest.js";
import { abridged, quote } from "../../../base/text.js";
import type { ProgramAnalysis } from "../../../engine/analysis.js";
import type { ForgedValues } from "../../../engine/program-view.js";
import { valueOfType } from "../../../scenario/program/values.js";
import { compromisedSignals } from "../../../scenario/program/wired-program.js";

const MOST_NAMED = 4;

/** What can be typed. */
export function typingHint({ scenario: { program, attacker } }: ProgramAnalysis): string {
  const owned = compromisedSignals(program, attacker).map((at) => program.signals[at]);
  const typed = owned.map(({ name, slot }) => `${name} (${program.code.slots[slot].type.name})`);
  return owned.length === 1
    ? `Any value of ${typed[0]}.`
    : `As in name=value name=value, for ${abridged(typed, MOST_NAMED)}.`;
}

/** Reads the forgeries in a text, in any letter case. It throws an InputError for a name or a value that the attacker lacks. */
export function typedForgeries({ scenario: { program, attacker } }: ProgramAnalysis, text: string): ForgedValues {
  const owned = compromisedSignals(program, attacker);
  const names = owned.map((at) => program.signals[at].name);
  const words = text
    .replace(/\s*:?=\s*/g, "=")
    .split(/[\s;]+|,\s+/)
    .filter(Boolean);
  return new Map(
    words.map((word) => {
      const cut = word.lastIndexOf("=");
      if (cut < 0 && owned.length > 1) throw new InputError(`write name=value, for ${abridged(names, MOST_NAMED)}`);
      const name = cut < 0 ? names[0] : word.slice(0, cut);
      const at = owned[names.findIndex((known) => known.toLowerCase() === name.toLowerCase())];
      if (at === undefined) throw new InputError(`${quote(name)} is no compromised signal${suggestion(name, names)}`);
      const value = word.slice(cut + 1).replace(/^(-?)\+?inf(inity)?$/i, "$1Infinity");
      return [at, valueOfType(value, program.code.slots[program.signals[at].slot])];
    }),
  );
}
