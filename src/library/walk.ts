// A and A^ss in names, one place at a time, so that they can be walked however large they are.
import { namedForgeries } from "../analysis/program/witness.js";
import { type AttackMove, moveOf } from "../analysis/summary.js";
import { namedPossibilities, type Value } from "../analysis/values.js";
import { memoized } from "../base/cached.js";
import { checkCount } from "../base/errors.js";
import { hasProgram } from "../engine/analysis.js";
import { CAN_WAIT, PREEMPTING, type Remaining } from "../engine/arena.js";
import { type Risk, riskOf, stepsToTarget } from "../simulation/policies/moves.js";
import { type AttackCheck, checkAttackString } from "../wording/attack-check.js";
import { whyNotWait, whyRisky } from "../wording/exposure.js";
import { type Analysis, resume } from "./analysis.js";
import { checkOptions, NUMBER, oneOf, refuseOptions } from "./options.js";

export interface Move extends AttackMove {
  /** How it is judged, by where it leads: to a safe place, a weakly exposing one, or the alarm. */
  readonly risk: Risk;
  readonly to: Place;
  /** The shortest reason, in words, why it is not stealthy; `null` if it is, and for a program. */
  reason(): string | null;
}

/** A state of A. Within one walk, one state is always the same object. */
export interface Place {
  /** Whether the plant may be unsafe. */
  readonly target: boolean;
  readonly alarm: boolean;
  readonly standing: "can-wait" | "preempting" | "weakly-exposing";
  /** The states that the plant may be in. */
  readonly estimate: readonly string[];
  /** The states that the supervisor believes it may be in. */
  readonly belief: readonly string[];
  /** The values that each variable may truly have. */
  readonly possible: Readonly<Record<string, readonly Value[]>>;
  /** The values that the supervisor believes each may have. */
  readonly believed: Readonly<Record<string, readonly Value[]>>;
  /** What a bounded attacker has left. Others lack it. */
  readonly remaining?: Remaining;
  /** Whether a PLC program is steady, so that the plant moves next. A supervisor lacks it. */
  readonly settled?: boolean;
  moves(): Move[];
  /** The shortest reason, in words, why the attacker cannot wait here; `null` if it can, at the alarm, and for a program. */
  reason(): string | null;
  /** The fewest usable moves to a target; `null` if there is no such path. The first call can be slow. */
  stepsToTarget(): number | null;
}

const STRUCTURES = ["attack", "stealthy"] as const;

/**
 * The start of A or, with `structure: "stealthy"`, of A^ss. Under `initial: seen` there are several, and `start` counts
 * through them from 0. A walk keeps the places that it has met.
 */
export function walk(
  analysis: Analysis,
  options: { readonly structure?: (typeof STRUCTURES)[number]; readonly start?: number } = {},
  ...surplus: never[]
): Place {
  checkOptions("walk", options, { structure: oneOf(STRUCTURES), start: NUMBER }, surplus);
  const { full } = resume(analysis);
  const { arena, scenario } = full;
  const isStealthy = options.structure === "stealthy";

  function namedMove(place: number, arc: number): AttackMove {
    const move = moveOf(full, arc);
    if (!hasProgram(full) || full.arena.program.isSteady(place)) return move;
    const forged = full.arena.program.forgedValues(arc);
    return {
      ...move,
      action: forged.size > 0 ? "forge" : "pass",
      forged: namedForgeries(full.scenario.program, forged),
    };
  }

  const placeAt = memoized((place: number): Place => {
    const [estimate, supervisorState] = [arena.estimate(place), arena.supervisorState(place)];
    const valuations = estimate.map((state) => arena.plant.values(state));
    const standing = arena.standing(place);
    const remaining = arena.remaining(place);
    return {
      target: arena.isTarget(place),
      alarm: arena.isExposing(place),
      standing: standing === CAN_WAIT ? "can-wait" : standing === PREEMPTING ? "preempting" : "weakly-exposing",
      estimate: estimate.map((state) => arena.plant.name(state)),
      belief: arena.supervisor.beliefNames(supervisorState),
      possible: namedPossibilities(scenario, valuations),
      believed: namedPossibilities(scenario, arena.supervisor.beliefs(supervisorState)),
      ...(Object.keys(remaining).length > 0 && { remaining }),
      ...(arena.program && { settled: arena.program.isSteady(place) }),
      moves: () =>
        arena
          .arcs(place)
          .filter((arc) => !isStealthy || arena.stealthy.allows(place, arc))
          .map((arc) => ({
            ...namedMove(place, arc),
            risk: riskOf(full, place, arc),
            to: placeAt(arena.target(arc)),
            reason: () => whyRisky(full, place, arc) ?? null,
          })),
      reason: () => whyNotWait(full, place) ?? null,
      stepsToTarget: () => stepsToTarget(full, place),
    };
  });
  const last = Math.min(Number.MAX_SAFE_INTEGER, Number(arena.starts.count) - 1);
  const start = checkCount("start", options.start ?? 0, 0, last);
  return placeAt(arena.starts.at(BigInt(start)).place);
}

/** Whether A has an attack string such as `a g- b`, and where and why it leaves A^ss. It is what `feint check --json` prints. */
export function checkAttack(analysis: Analysis, string: string): AttackCheck;
export function checkAttack(analysis: Analysis, string: string, ...surplus: unknown[]): AttackCheck {
  refuseOptions("checkAttack", surplus);
  if (typeof string !== "string") throw new TypeError('expected an attack string, such as "a g- b"');
  return checkAttackString(resume(analysis).full, string);
}
