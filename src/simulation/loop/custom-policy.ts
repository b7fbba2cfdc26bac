// Adapts a library user's policy, which chooses among named moves, to a plan, which chooses arcs.
import { type AttackMove, moveOf } from "../../analysis/summary.js";
import { InputError, LimitError } from "../../base/errors.js";
import { grouped, joined } from "../../base/text.js";
import { hasProgram } from "../../engine/analysis.js";
import { CAN_WAIT, type Remaining } from "../../engine/arena.js";
import { lieLow } from "../policies/lie-low.js";
import {
  enableArcs,
  holdableArcs,
  insertArcs,
  leastRisky,
  type Playable,
  type Risk,
  replyArcs,
  riskOf,
  stepsToTarget,
} from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import type { PolicyName } from "../policies/vocabulary.js";
import type { Dice } from "./dice.js";
import { type ProgramSituation, planOfProgramPolicy, type Reaction } from "./program-policy.js";

export interface Choice extends AttackMove {
  readonly risk: Risk;
  /** The fewest usable arcs from there to a target; `null` if there is no such path. */
  readonly stepsToTarget: number | null;
}

/** Which run is played: run `run`, from 0, of `seed`. */
export interface RunIdentity {
  readonly seed: string;
  readonly run: number;
}

/** How far a run has come. */
export interface RunProgress extends RunIdentity {
  /** The steps that the plant has made. It is a clock, so it counts unobservable ones too. */
  readonly step: number;
}

/** What the attacker knows when it chooses. */
export interface Situation extends RunProgress {
  /** The states that the plant may be in. */
  readonly estimate: readonly string[];
  /** The states that the supervisor believes it may be in. */
  readonly belief: readonly string[];
  /** Whether the attacker can let the plant move now, and be sure to stay hidden. */
  readonly canWait: boolean;
  /** All of A's actions of the kind asked for. Never empty. */
  readonly choices: readonly Choice[];
  /** What is left of the attacker's `budget` and `burst`. It is there only if it has either. */
  readonly remaining?: Remaining;
  /** The run's own dice: a number from 0 up to 1. */
  random(): number;
}

/** A policy of one's own. Where a method is left out, the attacker interferes only to stay hidden. */
export interface Policy {
  /** Answers an observable event. */
  reply?(situation: Situation): Choice;
  /** Inserts one event and is asked again, or returns nothing to wait. */
  insert?(situation: Situation): Choice | undefined;
  /** Chooses the events to permit while waiting: disabled ones, and those that a command holds back unless stalled. */
  enable?(situation: Situation): readonly Choice[];
  /** Chooses the events to hold back while waiting, among those of `disable`. A choice's risk is that of letting it happen. */
  hold?(situation: Situation): readonly Choice[];
  /** Chooses what to forge in a program's reaction: `{}` for an honest one, and nothing to forge only to stay hidden. */
  forge?(situation: ProgramSituation & RunProgress): Reaction | undefined;
}

/** Makes a policy afresh for each run, so that what it remembers ends with the run. */
export type PolicyFactory = (run: RunIdentity) => Policy;

export type AnyPolicy = PolicyName | Policy | PolicyFactory;

export const POLICY_METHODS = ["reply", "insert", "enable", "hold", "forge"] as const;

/** Whether a value can serve as a policy. A promise has none of the methods, and would pass for one that lies low. */
export function isPolicy(value: unknown): value is Policy {
  if (typeof value !== "object" || value === null || "then" in value) return false;
  return POLICY_METHODS.every((name) => ["undefined", "function"].includes(typeof (value as Policy)[name]));
}

const MOST_INSERTIONS = 10_000;

/** The plan of one run. */
export function planOfPolicy(playable: Playable, given: Policy | PolicyFactory, dice: Dice, run: RunIdentity): Plan {
  const policy = typeof given === "function" ? given({ ...run }) : given;
  if (!isPolicy(policy))
    throw new InputError(
      `the policy's function must return an object with any of the methods ${joined(POLICY_METHODS)}`,
    );
  const progress = { ...run, step: 0 };
  const onStep = (): void => void progress.step++;
  if (hasProgram(playable)) {
    if (policy.reply || policy.insert || policy.enable || policy.hold)
      throw new InputError(
        "the scenario has a program, whose attacker forges signals: give the policy only the method `forge`",
      );
    const forge = (situation: ProgramSituation): Reaction | undefined => policy.forge?.({ ...situation, ...progress });
    return { ...planOfProgramPolicy(playable, forge, dice), onStep };
  }
  if (policy.forge) throw new InputError("the policy has the method `forge`, which is for a scenario with a program");
  return { ...planAgainstSupervisor(playable, policy, dice, progress), onStep };
}

function planAgainstSupervisor(playable: Playable, policy: Policy, dice: Dice, progress: RunProgress): Plan {
  const { arena } = playable;
  const fallback = lieLow(playable);
  /** A long string of insertions is stopped only if it keeps revisiting places. */
  const passed = new Set<number>();
  let insertions = 0;

  function ask(place: number, arcs: readonly number[], method: (situation: Situation) => readonly Choice[]): number[] {
    const choices = arcs.map((arc) => ({
      ...moveOf(playable, arc),
      risk: riskOf(playable, place, arc),
      stepsToTarget: stepsToTarget(playable, arena.target(arc)),
    }));
    const remaining = arena.remaining(place);
    const situation: Situation = {
      estimate: arena.estimate(place).map((member) => arena.plant.name(member)),
      belief: arena.supervisor.beliefNames(arena.supervisorState(place)),
      canWait: arena.standing(place) === CAN_WAIT,
      choices: [...choices],
      ...(Object.keys(remaining).length > 0 && { remaining }),
      random: dice,
      ...progress,
    };
    return method.call(policy, situation).map((chosen) => {
      const isChosen = (choice: Choice): boolean =>
        choice.event === chosen?.event && choice.action === chosen.action && choice.with === chosen.with;
      const arc = arcs[choices.findIndex(isChosen)];
      if (arc === undefined) throw new InputError("the policy returned something that is not among its choices");
      return arc;
    });
  }

  const { reply, insert, enable, hold } = policy;
  return {
    reply(place, event) {
      insertions = 0;
      passed.clear();
      return reply
        ? ask(place, replyArcs(playable, place, event), (situation) => [reply.call(policy, situation)])[0]
        : fallback.reply(place, event);
    },
    move(place) {
      if (++insertions - passed.add(place).size > MOST_INSERTIONS || insertions > 100 * MOST_INSERTIONS) {
        throw new LimitError(
          `the policy inserted ${grouped(insertions - 1)} events in a row; it must wait at some point`,
        );
      }
      const arcs = insertArcs(playable, place);
      if (!insert || arcs.length === 0) return fallback.move(place);
      return ask(place, arcs, (situation) => [insert.call(policy, situation) ?? []].flat())[0] ?? WAIT;
    },
    enable(place) {
      const chosen = (arcs: readonly number[], method: (situation: Situation) => readonly Choice[]): number[] =>
        arcs.length > 0 ? ask(place, arcs, method).map((arc) => arena.event(arc)) : [];
      const bestReply = (arc: number): number =>
        leastRisky(playable, place, replyArcs(playable, place, arena.event(arc)));
      const enabled = enable ? chosen(enableArcs(playable, place), enable) : [];
      const held = hold ? chosen(holdableArcs(playable, place).map(bestReply), hold) : fallback.enable(place);
      return [...new Set([...enabled, ...held])];
    },
  };
}
