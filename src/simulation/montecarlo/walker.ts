// Many runs on an arena, for an A too large to compile into a chain, and for a user's own policy. It follows the
// rules of the actor loop, roll for roll, with no actor and no streams.

import { isErasure } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Arena } from "../../engine/arena.js";
import type { Policy } from "../loop/custom-policy.js";
import { type Dice, diceFor } from "../loop/dice.js";
import { planner } from "../loop/planner.js";
import { natureOf, quietOutcome } from "../loop/rules.js";
import { insertionsBy, needsPermit, type Playable, plantStateAt } from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import { OUTCOMES, type PolicyName } from "../policies/vocabulary.js";
import { suddenEnding } from "./endings.js";
import type { Batch, RunRange, RunSettings } from "./kernel.js";
import { keepingLastArcs } from "./last-arcs.js";
import { openArcs } from "./open-arcs.js";
import { Tallier } from "./tally.js";

export class Walker {
  private readonly arena: Arena;
  private readonly playable: Playable;
  private readonly observable: Uint8Array;
  private readonly planFor: (dice: Dice) => Plan;
  private readonly openArcs: ReturnType<typeof openArcs>;
  private readonly suddenEnding: ReturnType<typeof suddenEnding>;

  /** The policy must not need the arrays. */
  constructor(analysis: Analysis, policy: PolicyName | Policy) {
    // Tidying voids an arena's numbers, and others may hold those of the analysis's own.
    this.arena = keepingLastArcs(analysis.arena.fork?.() ?? analysis.arena);
    const playable: Playable = { scenario: analysis.scenario, arena: this.arena };
    this.playable = playable;
    this.observable = analysis.scenario.events.observable;
    this.planFor = planner(analysis, policy, playable);
    this.openArcs = openArcs(playable);
    this.suddenEnding = suddenEnding(playable, analysis.verdict, policy);
  }

  runBatch({ seed, maxSteps, withRows }: RunSettings, { from, to }: RunRange): Batch {
    const started = performance.now();
    const tallier = new Tallier(withRows);
    for (let index = from; index < to; index++) {
      this.runOnce(diceFor(seed, index), maxSteps, index, tallier);
      this.arena.tidy();
    }
    return { tally: tallier.tally(), rows: tallier.rows, milliseconds: performance.now() - started };
  }

  private runOnce(dice: Dice, maxSteps: number, index: number, tallier: Tallier): void {
    const { arena, observable } = this;
    const { plant } = arena;
    const plan = this.planFor(dice);
    const nature = natureOf(plant, dice);
    let [steps, erasures, insertions, enablings] = [0, 0, 0, 0];
    let { place, plantState: state } = nature.start(arena.starts);
    /** What the attacker permits, once it waits. */
    let permitted: readonly number[] | undefined;
    let ending = this.suddenEnding(place, state);
    for (; ending === undefined; ending = this.suddenEnding(place, state)) {
      const insertion = permitted ? WAIT : plan.move(place);
      if (insertion !== WAIT) {
        insertions += insertionsBy(arena, insertion);
        place = arena.target(insertion);
        state = plantStateAt(this.playable, place, state);
        continue;
      }
      permitted ??= plan.enable(place);
      const open = this.openArcs(place, state, permitted);
      const outcome = quietOutcome(open.length, steps, maxSteps);
      if (outcome) {
        ending = OUTCOMES.indexOf(outcome);
        break;
      }
      const arc = nature.step(state, open);
      const event = plant.event(arc);
      steps++;
      state = plant.target(arc);
      if (observable[event] === 0 && !arena.program) continue;
      const reply = arena.program ? arc : plan.reply(place, event);
      if (isErasure(arena.action(reply))) erasures++;
      if (needsPermit(arena.action(reply))) enablings++;
      place = arena.target(reply);
      permitted = undefined;
    }
    tallier.add(index, ending, steps, erasures, insertions, enablings);
  }
}
