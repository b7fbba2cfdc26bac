// Adapts a library user's policy against a PLC program, which forges named signals, to a plan, which chooses arcs.
import { namedValues, type Value } from "../../analysis/values.js";
import type { ProgramGame } from "../../engine/analysis.js";
import type { SignalValue } from "../../scenario/program/wired-program.js";
import { lieLow } from "../policies/lie-low.js";
import { isReacting, type Risk, riskOf } from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import type { Dice } from "./dice.js";
import { forgeriesAt, forgeriesFrom, type Signals, signalsAt } from "./signals.js";

/** The forgeries for one reaction. In a list, each item is for one scan, and the last is held until the program is steady. */
export type Reaction = Signals | readonly Signals[];

/** What the attacker of a program knows when the plant has moved. */
export interface ProgramSituation {
  /** What each variable of the plant holds. */
  readonly values: Readonly<Record<string, Value>>;
  /** What the plant gives the program's inputs. */
  readonly inputs: Signals;
  /** Some values that are worth forging now, for each compromised signal. Any other of its type will do too. */
  readonly forgeries: Readonly<Record<string, readonly SignalValue[]>>;
  /** What a reaction would risk. The first call lists the whole game. */
  risk(reaction: Reaction): Risk;
  /** The run's own dice: a number from 0 up to 1. */
  random(): number;
}

export function planOfProgramPolicy(
  game: ProgramGame,
  forge: (situation: ProgramSituation) => Reaction | undefined,
  dice: Dice,
): Plan {
  const { arena, scenario } = game;
  const fallback = lieLow(game);
  /** The arcs that the reaction under way has still to take. It is `null` while the fallback reacts. */
  let planned: number[] | null = [];

  function arcsOf(from: number, reaction: Reaction): number[] {
    const scans: Signals[] = [reaction].flat();
    let place = from;
    return (scans.length > 0 ? scans : [{}]).map((forged, at, { length }) => {
      const forgedValues = forgeriesFrom(scenario, forged);
      const isLast = at + 1 === length;
      const arc = isLast ? arena.program.holding(place, forgedValues)[0] : arena.program.scanOnce(place, forgedValues);
      place = arena.target(arc);
      return arc;
    });
  }

  function ask(place: number): number[] | null {
    const reaction = forge({
      values: namedValues(scenario, arena.plant.values(place)),
      inputs: signalsAt(scenario.program, arena.program.state(place), "input", "sent"),
      get forgeries() {
        return forgeriesAt(game, place);
      },
      risk: (other) => riskOf(game, place, arcsOf(place, other).at(-1) as number),
      random: dice,
    });
    return reaction === undefined ? null : arcsOf(place, reaction);
  }

  return {
    ...fallback,
    move(place) {
      if (!isReacting(game, place)) return WAIT;
      if (planned?.length === 0) planned = ask(place);
      const arc = planned?.shift() ?? fallback.move(place);
      if (!isReacting(game, arena.target(arc))) planned = [];
      return arc;
    },
  };
}
