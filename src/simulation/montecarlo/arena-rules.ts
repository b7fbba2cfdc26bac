// The rules of a run for the chain and the walker, which read them straight from the arena, with no actor and no streams.
import { INSERT } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Arena } from "../../engine/arena.js";
import type { Verdict } from "../../engine/verdicts.js";
import type { AnyPolicy } from "../loop/custom-policy.js";
import { suddenOutcome } from "../loop/rules.js";
import { isLateAlarm, needsPermit, type Playable } from "../policies/moves.js";
import { OUTCOMES } from "../policies/vocabulary.js";
import { TOO_LATE } from "./tally.js";

/** Whether late alarms are counted. Under `late-alarm` no run does damage, and they are what `direct` heads for. */
export function countsLateAlarms(verdict: Verdict, policy: AnyPolicy): boolean {
  return verdict === "late-alarm" && policy === "direct";
}

export interface ArenaRules extends Playable {
  /** How a run ends as the attacker comes to a place, if it does: by an outcome's number, or TOO_LATE. */
  ending(place: number, plantState: number): number | undefined;
  /** The arcs that the plant draws among while the attacker waits at a place and overrules the supervisor on some events. */
  openArcs(place: number, plantState: number, overruled: readonly number[]): readonly number[];
}

export function arenaRules({ scenario, verdict }: Analysis, policy: AnyPolicy, given: Arena): ArenaRules {
  const arena = keepingLastArcs(given);
  const { plant, program } = arena;
  const { observable } = scenario.events;
  const countsLate = countsLateAlarms(verdict, policy);
  /** An event is open if its entry is the number of the present call. */
  const openAt = new Float64Array(observable.length);
  let call = 0;
  return {
    scenario,
    arena,
    ending(place, plantState) {
      const outcome = suddenOutcome(plant.isUnsafe(plantState), arena.isExposing(place));
      if (outcome === undefined) return undefined;
      return countsLate && isLateAlarm(this, place) ? TOO_LATE : OUTCOMES.indexOf(outcome);
    },
    // A already accounts for what is disabled or held back, so no control input is built.
    openArcs(place, plantState, overruled) {
      if (program) return arena.arcs(place);
      call++;
      for (const arc of arena.arcs(place)) {
        const action = arena.action(arc);
        if (action === INSERT) break;
        if (!needsPermit(action)) openAt[arena.event(arc)] = call;
      }
      for (const event of overruled) openAt[event] = openAt[event] === call ? 0 : call;
      const open: number[] = [];
      for (const arc of plant.arcs(plantState)) {
        const event = plant.event(arc);
        if (openAt[event] === call || observable[event] === 0) open.push(arc);
      }
      return open;
    },
  };
}

/** The same arena, but it keeps the arcs of the last place asked about, which one step of a run reads several times. */
function keepingLastArcs(arena: Arena): Arena {
  let [last, kept]: [number, readonly number[]] = [-1, []];
  const changes: Pick<Arena, "arcs" | "tidy"> = {
    arcs(place) {
      if (place !== last) kept = arena.arcs(place);
      last = place;
      return kept;
    },
    tidy() {
      last = -1;
      arena.tidy();
    },
  };
  // A spread would evaluate the arena's lazy getters.
  return Object.assign(Object.create(arena), changes);
}
