// The rules of a run, for the actor loop and the batch kernel alike.
//
// The order of play is: the initial state is drawn; the attacker inserts, then enables; the plant steps; if the event
// is observable the attacker replies, inserts and enables again. The plant rolls once for each step. Every other
// choice rolls once if it has several options, and otherwise not at all.
import type { Plant } from "../explicit/plant.js";
import type { Plan, Strategy } from "../policies/strategy.js";
import type { Outcome } from "../policies/vocabulary.js";
import { type Dice, draw } from "./dice.js";

/** The arcs that the plant draws among. */
export function permittedArcs({ graph }: Plant, state: number, isDisabled: (event: number) => boolean): number[] {
  graph.expand(state);
  const arcs: number[] = [];
  for (let arc = graph.rows.start(state); arc < graph.rows.end(state); arc++) {
    if (!isDisabled(graph.rows.event[arc])) arcs.push(arc);
  }
  return arcs;
}

/** Tested once the attacker has replied to an event, and after each insertion. */
export function suddenOutcome(isUnsafe: boolean, isAlarmed: boolean): Outcome | undefined {
  return isUnsafe ? "damage" : isAlarmed ? "detected" : undefined;
}

/** Tested while the attacker waits. */
export function quietOutcome(permitted: number, steps: number, maxSteps: number): Outcome | undefined {
  return permitted === 0 ? "deadlock" : steps >= maxSteps ? "horizon" : undefined;
}

/** Makes the plant's choices. */
export interface Nature {
  initial(states: readonly number[]): number;
  step(state: number, permitted: readonly number[]): number;
}

function decide<T>(dice: Dice, options: readonly T[], weightOf?: (option: T) => number): T {
  return options.length === 1 ? options[0] : draw(dice, options, weightOf);
}

export function natureOf({ graph }: Plant, dice: Dice): Nature {
  return {
    initial: (states) => decide(dice, states),
    step: (state, permitted) => draw(dice, permitted, (arc) => graph.weight(state, arc)),
  };
}

/** A strategy with dice to make its choices, for the length of one run. */
export function rolled(strategy: Strategy, dice: Dice): Plan {
  let settling = false;
  return {
    reply(state, event) {
      settling = false;
      return decide(dice, strategy.replies(state, event));
    },
    move(state) {
      const move = decide(dice, strategy.moves(state, settling), ({ weight }) => weight);
      settling = move.settling;
      return move.arc;
    },
    enable: (state) => decide(dice, strategy.enablings(state)),
  };
}
