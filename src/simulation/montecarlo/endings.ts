import type { Verdict } from "../../engine/verdicts.js";
import type { Policy } from "../loop/custom-policy.js";
import { suddenOutcome } from "../loop/rules.js";
import { isLateAlarm, type Playable } from "../policies/moves.js";
import { OUTCOMES, type PolicyName } from "../policies/vocabulary.js";
import { TOO_LATE } from "./tally.js";

/** No run does damage under `late-alarm`. What `direct` heads for there is an alarm that may come too late. */
export function countsLateAlarms(verdict: Verdict, policy: PolicyName | Policy): boolean {
  return verdict === "late-alarm" && policy === "direct";
}

/** Tells how a run ends as the attacker comes to a place, if it does: by an outcome's number, or TOO_LATE. */
export function suddenEnding(
  playable: Playable,
  verdict: Verdict,
  policy: PolicyName | Policy,
): (place: number, plantState: number) => number | undefined {
  const { arena } = playable;
  const countsLate = countsLateAlarms(verdict, policy);
  return (place, plantState) => {
    const outcome = suddenOutcome(arena.plant.isUnsafe(plantState), arena.isExposing(place));
    if (outcome === undefined) return undefined;
    return countsLate && isLateAlarm(playable, place) ? TOO_LATE : OUTCOMES.indexOf(outcome);
  };
}
