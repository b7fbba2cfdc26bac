// Who makes the choices of a run: dice and a policy, the witness, or an attack string that the user typed.
import type { AttackPath } from "../../analysis/attack-string.js";
import { realize, runAlong, type TrueRun } from "../../analysis/witness.js";
import { InputError } from "../../base/errors.js";
import { INSERT } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import { lieLow, standBy } from "../policies/lie-low.js";
import { needsPermit } from "../policies/moves.js";
import { WAIT } from "../policies/strategy.js";
import { needsEveryPlace } from "../policies/vocabulary.js";
import type { AnyPolicy } from "./custom-policy.js";
import { diceFor } from "./dice.js";
import type { Players } from "./loop.js";
import { planner } from "./planner.js";
import { natureOf } from "./rules.js";

/** The players of run `index` of a seed. */
export function seededPlayers(analysis: Analysis, policy: AnyPolicy, seed: string, index: number): Players {
  const dice = diceFor(seed, index);
  return { nature: natureOf(analysis.arena.plant, dice), plan: planner(analysis, policy)(dice, { seed, run: index }) };
}

export interface WitnessPlayers extends Players {
  /** The plant's events that are still to come. A run stops at the alarm, which may be before the damage. */
  remaining(): number[];
}

/** A program's witness holds every move, and ends in a steady state. */
function programWitnessPlayers(analysis: Analysis): WitnessPlayers {
  const { arena } = analysis;
  const arcs = analysis.findWitness()?.arcs ?? [];
  let next = 0;
  const take = (): number => arcs[next++];
  return {
    nature: { start: (starts) => starts.at(0n), step: take },
    plan: { ...standBy(analysis), move: take },
    remaining: () => arcs.slice(next).flatMap((arc) => (arena.action(arc) === INSERT ? [] : arena.event(arc))),
  };
}

/** Both sides follow the verdict's witness. */
export function witnessPlayers(analysis: Analysis): WitnessPlayers {
  if (analysis.arena.program) return programWitnessPlayers(analysis);
  const run = realize(analysis);
  return scriptedPlayers(analysis, run.start, run);
}

/** Both sides follow a run from an initial place. After its last arc of A, the attacker lies low. */
function scriptedPlayers(
  analysis: Analysis,
  place: number,
  { initial, moves }: TrueRun,
): WitnessPlayers & { isDone(): boolean } {
  const { arena } = analysis;
  const start = { place, plantState: initial };
  const fallback = lieLow(analysis);
  const lastAttack = moves.findLastIndex(({ attackArc }) => attackArc >= 0);
  let next = 0;
  return {
    nature: { start: () => start, step: () => moves[next++].plantArc },
    plan: {
      reply: () => moves[next - 1].attackArc,
      move: (place) =>
        next > lastAttack ? fallback.move(place) : moves[next].plantArc < 0 ? moves[next++].attackArc : WAIT,
      enable(place) {
        let ahead = next;
        while (ahead < lastAttack && moves[ahead].attackArc < 0) ahead++;
        const arc = moves[ahead]?.attackArc ?? -1;
        const event = arc < 0 ? -1 : arena.event(arc);
        const held = fallback.enable(place).filter((other) => other !== event);
        return arc >= 0 && needsPermit(arena.action(arc)) ? [event, ...held] : held;
      },
    },
    remaining: () => moves.slice(next).map(({ plantArc }) => arena.plant.event(plantArc)),
    isDone: () => next === moves.length,
  };
}

/** Refuses a policy that is solved only for the states of its own runs, since an attack string may end elsewhere. */
export function checkPlaysOn(policy: unknown): void {
  if (needsEveryPlace(policy))
    throw new InputError(
      `the policy ${policy} plays only from the start; with --from, use shortest, direct, random or none`,
    );
}

export interface Opening extends Players {
  /** Whether the string decides what comes next. */
  isRunning(): boolean;
}

/** Both sides follow a path of A, and `rest` takes over at its end. */
export function openingWith(analysis: Analysis, path: AttackPath, rest: Players): Opening {
  const script = scriptedPlayers(analysis, path.start, runAlong(analysis, path));
  let owesReply = false;
  const isRunning = (): boolean => owesReply || !script.isDone();
  const players = (): Players => (isRunning() ? script : rest);
  return {
    isRunning,
    nature: {
      start: script.nature.start,
      step(state, permitted) {
        const isScripted = isRunning();
        const arc = players().nature.step(state, permitted);
        owesReply = isScripted && analysis.scenario.events.observable[analysis.arena.plant.event(arc)] === 1;
        return arc;
      },
    },
    plan: {
      ...rest.plan,
      reply(place, event) {
        const arc = players().plan.reply(place, event);
        owesReply = false;
        return arc;
      },
      move: (place) => players().plan.move(place),
      enable: (place) => players().plan.enable(place),
    },
  };
}
