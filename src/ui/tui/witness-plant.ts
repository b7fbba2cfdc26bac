// A large plant left to chance may never give the attacker an opening. This one does.

import { realize } from "../../analysis/witness.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Nature } from "../../simulation/loop/rules.js";

/** Makes the plant's moves of the witness, each as soon as it is permitted. Until then, and afterwards, `chance` chooses. */
export function witnessPlant(analysis: Analysis, chance: Nature): Nature {
  const { plant } = analysis.arena;
  const { initial, moves } = realize(analysis);
  const arcs = moves.map(({ plantArc }) => plantArc).filter((arc) => arc >= 0);
  let next = 0;
  return {
    initial: () => initial,
    step(state, permitted) {
      const alike = next < arcs.length ? permitted.filter((arc) => plant.event(arc) === plant.event(arcs[next])) : [];
      if (alike.length === 0) return chance.step(state, permitted);
      const wanted = arcs[next++];
      return alike.includes(wanted) ? wanted : alike[0];
    },
  };
}
