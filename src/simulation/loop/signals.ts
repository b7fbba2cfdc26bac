// A program's signals by name, for the library and for JSON.
import { namedForgeries } from "../../analysis/program/witness.js";
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { abridged, quote } from "../../base/text.js";
import type { ProgramGame } from "../../engine/analysis.js";
import type { ForgedValues, PlcScan, PlcState, SignalState } from "../../engine/program-view.js";
import {
  compromisedSignals,
  type Signal,
  type SignalValue,
  signalValue,
  type WiredProgram,
} from "../../scenario/program/wired-program.js";
import type { ProgramScenario } from "../../scenario/scenario.js";

/** The values of some signals, by the program's names for them. */
export type Signals = Readonly<Record<string, SignalValue>>;

/** One scan of a PLC program. */
export interface Cycle {
  /** What the plant gave the inputs. */
  readonly inputs: Signals;
  /** What the program gave the outputs. */
  readonly outputs: Signals;
  /** What arrived instead, on the signals that the attacker forged. */
  readonly forged: Signals;
  /** Whether the alarm's condition held afterwards. */
  readonly alarm: boolean;
}

/** The inputs or the outputs, at one end of their wires. */
export function signalsAt(
  { signals }: WiredProgram,
  state: PlcState,
  direction: Signal["direction"],
  end: keyof SignalState,
): Signals {
  return Object.fromEntries(
    signals.flatMap((signal, at) =>
      signal.direction === direction ? [[signal.name, signalValue(signal, state.signals[at][end])]] : [],
    ),
  );
}

export function namedScan(program: WiredProgram, scan: PlcScan): Cycle {
  return {
    inputs: signalsAt(program, scan, "input", "sent"),
    outputs: signalsAt(program, scan, "output", "sent"),
    forged: namedForgeries(program, scan.forgedValues),
    alarm: scan.alarm,
  };
}

/** Some values that are worth forging at a place, for each signal that the attacker has compromised. */
export function forgeriesAt({ scenario: { program, attacker }, arena }: ProgramGame, place: number) {
  return Object.fromEntries(
    compromisedSignals(program, attacker).map((at): [string, SignalValue[]] => [
      program.signals[at].name,
      arena.program.offeredValues(place, at).map((value) => signalValue(program.signals[at], value)),
    ]),
  );
}

/** The number that a value stands for, if it is of a signal's type. NaN and the infinities may be given as text. */
function numberOf({ type, labels = [] }: Signal, value: SignalValue): number | undefined {
  if (type === "bool") return typeof value === "boolean" ? Number(value) : undefined;
  if (type === "enum") return labels.includes(String(value)) ? labels.indexOf(String(value)) : undefined;
  return typeof value === "number" || /^(NaN|-?Infinity)$/.test(String(value)) ? Number(value) : undefined;
}

/** Reads a policy's forgeries, and refuses any that the attacker cannot make. Names have no letter case, as in the program. */
export function forgeriesFrom({ program, attacker }: ProgramScenario, forged: Signals): ForgedValues {
  if (typeof forged !== "object" || forged === null)
    throw new InputError("the policy's `forge` must return signals with their values, such as { High: false }");
  const compromised = compromisedSignals(program, attacker);
  return new Map(
    Object.entries(forged).map(([name, value]) => {
      const at = compromised.find((each) => program.signals[each].name.toUpperCase() === name.toUpperCase());
      if (at === undefined) {
        const names = compromised.map((each) => program.signals[each].name);
        throw new InputError(
          `the policy forged ${quote(name)}, which is no compromised signal${suggestion(name, names)}`,
        );
      }
      const signal = program.signals[at];
      const number = numberOf(signal, value);
      if (number !== undefined) return [at, number];
      const wanted = signal.labels ? abridged(signal.labels, 8) : signal.type === "bool" ? "false, true" : "numbers";
      throw new InputError(
        `the policy forged ${quote(signal.name)} to ${JSON.stringify(value)}, and the attacker can pick only ${wanted}`,
      );
    }),
  );
}
