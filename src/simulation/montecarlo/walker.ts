// Many runs on an arena, for an A too large to compile into a chain, and for a user's own policy. It follows the
// rules of the actor loop, roll for roll, with no actor and no streams.

import { InputError } from "../../base/errors.js";
import { INSERT, isErasure, PASS, REPLACE } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import type { ArcKind, FastForward } from "../../engine/arena.js";
import { holdableEvents } from "../../engine/powers.js";
import type { AnyPolicy } from "../loop/custom-policy.js";
import { diceFor } from "../loop/dice.js";
import { planner } from "../loop/planner.js";
import type { NamedPolicy } from "../loop/policy-module.js";
import { natureOf, quietOutcome } from "../loop/rules.js";
import { insertionsBy, needsPermit, plantStateAt } from "../policies/moves.js";
import { WAIT } from "../policies/strategy.js";
import { OUTCOMES, type PolicyName } from "../policies/vocabulary.js";
import { type ArenaRules, arenaRules } from "./arena-rules.js";
import type { Batch, RunRange, RunSettings } from "./kernel.js";
import { Tallier } from "./tally.js";

/** The arcs that give a built-in policy something to decide, before the plant moves. At any other place it waits. */
function choicesOf({ scenario, verdict }: Analysis, policy: PolicyName): (kind: ArcKind) => boolean {
  const isDirect = policy === "direct";
  // Under `covert` an alarm must come with the damage, and an insertion does none.
  const mayExpose = (action: number): boolean =>
    isDirect && (verdict === "risky" || verdict === "late-alarm" || (verdict === "covert" && action !== INSERT));
  const holdable = holdableEvents(scenario);
  return ({ event, action, exposes }) =>
    policy !== "none" &&
    (action === PASS
      ? holdable[event] === 1
      : (action === INSERT || needsPermit(action)) && (!exposes || mayExpose(action)));
}

export class Walker {
  private readonly rules: ArenaRules;
  private readonly planFor: ReturnType<typeof planner>;
  private readonly fastForward: FastForward | undefined;

  /** The policy must not be one that needs every place listed. */
  constructor(analysis: Analysis, policy: AnyPolicy) {
    // `tidy` invalidates an arena's numbers, which other code may hold, so the walker works on a fork.
    this.rules = arenaRules(analysis, policy, analysis.arena.fork?.() ?? analysis.arena);
    this.planFor = planner(analysis, policy, this.rules);
    if (typeof policy === "string") this.fastForward = this.rules.arena.fastForward?.(choicesOf(analysis, policy));
  }

  runBatch({ seed, maxSteps, withRows }: RunSettings, { from, to }: RunRange): Batch {
    const started = performance.now();
    const tallier = new Tallier(withRows);
    for (let index = from; index < to; index++) {
      this.runOnce(seed, maxSteps, index, tallier);
      this.rules.arena.tidy();
    }
    return { tally: tallier.tally(), rows: tallier.rows, milliseconds: performance.now() - started };
  }

  private runOnce(seed: string, maxSteps: number, index: number, tallier: Tallier): void {
    const { rules, fastForward } = this;
    const { arena } = rules;
    const { observable } = rules.scenario.events;
    const dice = diceFor(seed, index);
    const plan = this.planFor(dice, { seed, run: index });
    const nature = natureOf(arena.plant, dice);
    let [steps, erasures, insertions, enablings, replacements] = [0, 0, 0, 0, 0];
    let { place, plantState } = nature.start(arena.starts);

    function reply(arc: number): void {
      if (isErasure(arena.action(arc))) erasures++;
      if (needsPermit(arena.action(arc))) enablings++;
      if (arena.action(arc) === REPLACE) replacements++;
      place = arena.target(arc);
    }

    /** Only a fully observable plant can be fast-forwarded, so its state is the estimate's only member. */
    function skipAhead(): void {
      while (fastForward && !arena.isExposing(place)) {
        const stop = fastForward(place, dice, maxSteps - steps);
        const { drawn } = stop;
        steps += stop.steps + Number(drawn >= 0);
        place = stop.place;
        if (drawn >= 0) reply(plan.reply(place, drawn));
        if (drawn >= 0 || stop.steps > 0) [plantState] = arena.estimate(place);
        if (drawn < 0) return;
      }
    }

    /** The events on which the attacker overrules the supervisor, once it waits. */
    let overruled: readonly number[] | undefined;
    skipAhead();
    let ending = rules.ending(place, plantState);
    for (; ending === undefined; ending = rules.ending(place, plantState)) {
      const insertion = overruled ? WAIT : plan.move(place);
      if (insertion !== WAIT) {
        insertions += insertionsBy(arena, insertion);
        place = arena.target(insertion);
        plantState = plantStateAt(rules, place, plantState);
        continue;
      }
      overruled ??= plan.enable(place);
      const open = rules.openArcs(place, plantState, overruled);
      const outcome = quietOutcome(open.length, steps, maxSteps);
      if (outcome) {
        ending = OUTCOMES.indexOf(outcome);
        break;
      }
      const arc = nature.step(plantState, open);
      const event = arena.plant.event(arc);
      steps++;
      plan.onStep?.();
      plantState = arena.plant.target(arc);
      if (observable[event] === 0 && !arena.program) continue;
      reply(arena.program ? arc : plan.reply(place, event));
      overruled = undefined;
      skipAhead();
    }
    tallier.add(index, ending, steps, erasures, insertions, enablings, replacements);
  }
}

/** Refuses a module whose one policy makes other runs when it plays the first of them again. */
export function checkRepeatable(analysis: Analysis, policy: NamedPolicy, seed: string): void {
  if (typeof policy === "string" || !policy.isShared) return;
  const walker = new Walker(analysis, policy);
  const trial = (): string => walker.runBatch({ seed, maxSteps: 200, withRows: true }, { from: 0, to: 16 }).rows.join();
  const first = trial();
  if (trial() === first) return;
  const cause =
    "the policy plays a run differently the second time, so it remembers from run to run, or has dice of its own";
  const advice =
    "export a function that makes it afresh, as in `export default () => ({ ... })`, and roll with `random()`";
  throw new InputError(`${cause}; ${advice}`, { file: policy.path });
}
