// What can be asked of the game between a plant, its PLCs and an attacker, and what the answers are.
import { cached } from "../../base/cached.js";
import { alternativesOf, type PlcLoop } from "../../circuit/plc-loop.js";
import type { Term } from "../../circuit/terms.js";
import { compile } from "../../model/compile.js";
import type { Expression } from "../../model/expression.js";
import type { Threshold } from "../verdicts.js";
import { ALARMED, FAILED, type Forgery, type Machine, type State } from "./machine.js";
import type { Run } from "./reactions.js";

/** A reachability goal, given twice: as a term for proofs, and as a test for concrete runs. */
export interface Goal {
  /** Whether it is to hold at the end of a reaction, or is to be met by any one scan. */
  readonly when: "end" | "scan";
  /** A condition on the state at the end, or else on the state before the scan and on its forgeries. */
  readonly term: Term;
  /** An event that must also be possible at the end, or else never again. A concrete run checks only its last state. */
  readonly step?: { readonly event: number; readonly isPossible: boolean };
  /** Tests the state at the end, or the state after a scan with how that scan ended. */
  holds(machine: Machine, state: State, outcome: number, scan?: { before: State; forgery: Forgery }): boolean;
}

/**
 * How the attacker must avoid the alarm on its way to a goal. With `risky`, only the last reaction may raise it. With
 * `stealthy`, none may, and each must end where the attacker can stay hidden for ever. With `covert`, each but the last
 * must end where it can stay hidden until the goal is met.
 */
export type Caution = "none" | "risky" | "covert" | "stealthy";

export interface GameQuestion {
  readonly goal: Goal;
  readonly caution: Caution;
}

/** The answer that a goal can be reached. */
export interface ProgramAttack {
  /** The run that shows it. It is missing if the goal is within a scan and was found by listing the game. */
  readonly run?: Run;
  /** Whether no run with fewer steps of the plant reaches the goal. */
  readonly isShortest: boolean;
  /** The forgery that the run holds throughout, if it does. */
  readonly held?: Forgery;
}

/** An attack, `false` if it is proved that there is none, or `undefined` if that is not known. */
export type GameAnswer = ProgramAttack | false | undefined;

export const needsSafe = (caution: Caution): boolean => caution === "stealthy" || caution === "covert";

/** The goal that a hazard has done damage. */
export const damageGoal = cached((loop: PlcLoop) =>
  cached((hazard: Expression): Goal => {
    const holds = compile(hazard);
    const flags = alternativesOf(hazard).flatMap((one) => loop.instantHazards.get(one) ?? []);
    return {
      when: "end",
      term: loop.damageOf(hazard),
      holds: (machine, state) => flags.some(({ index }) => state[index] === 1) || holds(machine.plantOf(state)) === 1,
    };
  }),
);

export const alarmGoal = cached(
  ({ alarm }: PlcLoop): Goal => ({ when: "scan", term: alarm, holds: (_, __, outcome) => outcome === ALARMED }),
);

export const faultGoal = cached(
  ({ fault }: PlcLoop): Goal => ({ when: "scan", term: fault, holds: (_, __, outcome) => outcome === FAILED }),
);

/** The goal that a condition holds within a scan. Only proofs and searches can be asked it, since a list keeps no scans. */
export const withinScanGoal = cached(
  (term: Term): Goal => ({
    when: "scan",
    term,
    holds: (machine, _, __, scan) => scan !== undefined && machine.evaluate(term, scan.before, scan.forgery) === 1,
  }),
);

/** The goal that a scan leaves a latch with any value but this one. */
export const changeGoal = ({ terms, next }: PlcLoop, latch: number, value: number): Goal => ({
  when: "scan",
  term: terms.compare("ne", next[latch], value),
  holds: (_, state) => state[latch] !== value,
});

/** The goal that a condition on the plant holds at the end of a reaction, where an event is possible, or is not. */
export function stepGoal(loop: PlcLoop, condition: Expression, event: number, isPossible: boolean): Goal {
  const { term, holds } = damageGoal(loop)(condition);
  return {
    when: "end",
    term,
    step: { event, isPossible },
    holds: (machine, state, outcome) =>
      holds(machine, state, outcome) && machine.steps(state, [event]).length > 0 === isPossible,
  };
}

/** The caution of the attacks that show each verdict. Those that show `unsafe` are honest runs. */
export const CAUTIONS: Readonly<Record<Threshold, Caution>> = {
  unsafe: "none",
  stealthy: "stealthy",
  covert: "covert",
  risky: "risky",
  "late-alarm": "none",
};
