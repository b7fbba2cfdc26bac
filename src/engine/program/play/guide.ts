// Steers an attacker through a game that is too large to list, by the BDDs of the abstraction on which its attack was
// found. They come from a solver of their own, on fixed allowances, so a seed gives the same run whatever was asked
// before.

import { UNREACHED } from "../../../automata/digraph.js";
import { Budget } from "../../../base/budget.js";
import { once } from "../../../base/cached.js";
import { or } from "../../../bdd/logic.js";
import { type Bdd, EMPTY } from "../../../bdd/manager.js";
import type { PlcLoop } from "../../../circuit/plc-loop.js";
import { type Expression, TRUE } from "../../../model/expression.js";
import type { ConcreteLoop } from "../forgery-classes.js";
import type { State } from "../machine.js";
import type { AbstractGame, AbstractPaths } from "../proof/abstract-game.js";
import { Concretion } from "../proof/concretion.js";
import { Prover } from "../proof/prover.js";
import { type Caution, damageGoal, type ProgramAttack } from "../question.js";
import { endsOf, hold, type PlcReaction } from "../reactions.js";
import type { Side } from "../side.js";
import { ProgramSolver } from "../solver.js";

/** The work that finding Safe may take, and that the layers of distances may take. */
const ALLOWANCE = 8_000_000;

/** A subset of Safe that an attacker can stay in. */
interface Refuge {
  has(state: State): boolean;
  /** A quiet reaction into it. */
  reactionFrom(start: State): PlcReaction | undefined;
}

/** A strategy for reaching a hazard. */
export interface Lead {
  /** A bound from below on the steps of the plant, from the start of a reaction. */
  steps(start: State): number;
  reactionFrom(start: State): PlcReaction | undefined;
}

function refugeIn(game: AbstractGame, concrete: ConcreteLoop): Refuge {
  const [{ within }, { plc, loop }] = [game.surePaths(), concrete.machine];
  // The abstraction says nothing of a state with a value outside the domains that were found for its own attacker.
  const hasCodes = (state: State): boolean =>
    loop.latches.every(({ term, index }) => plc.encodingOf(term).encode(state[index]) !== undefined);
  return {
    has: (state) => game.abstraction.has(within, state) && hasCodes(state),
    reactionFrom: (start) => new Concretion(game, concrete).reactionInto(start, within, game.ordinary, true),
  };
}

/** For each count of steps, the states that are no further from the goal. */
function ballsOf({ abstraction: { manager } }: AbstractGame, paths: AbstractPaths): Bdd[] {
  const balls: Bdd[] = [];
  manager.attempt(ALLOWANCE, () => {
    while (balls.length < paths.layers.length || paths.extend())
      balls.push(or(manager, balls.at(-1) ?? EMPTY, paths.layers[balls.length].starts));
  });
  return balls;
}

export class Guide {
  private readonly solver: ProgramSolver;
  private readonly side: Side;

  /** `isStealthy` tells whether the hazard has a stealthy attack. */
  constructor(
    private readonly loop: PlcLoop,
    signals: readonly number[],
    private readonly hazard: Expression,
    private readonly isStealthy: boolean,
  ) {
    this.solver = new ProgramSolver(loop, new Budget(), "symbolic");
    this.side = this.solver.sideOf(signals);
  }

  /** As much of Safe as is proved. The first reaction can end in it. It is undefined if no such set is found. */
  readonly refuge = once((): Refuge | undefined => {
    const found = this.isStealthy ? this.attack("stealthy") : undefined;
    if (found?.game && !found.attack.held) return refugeIn(found.game, found.concrete);
    const holder = found?.attack.held && this.solver.holding(this.side, found.attack.held);
    for (const side of holder ? [holder] : new Set([this.side, this.solver.honest])) {
      const question = { goal: damageGoal(this.loop)(TRUE), caution: "stealthy" } as const;
      const prover = new Prover(side.netlist(), side, question, this.solver.budget);
      if (prover.advance(ALLOWANCE) && prover.game) return refugeIn(prover.game, side);
    }
    return undefined;
  });

  leadTo(caution: Caution): Lead | undefined {
    const found = this.attack(caution);
    if (!found) return undefined;
    const { attack, game, concrete } = found;
    const paths = attack.held ? undefined : game?.surePaths();
    const balls = game && paths ? ballsOf(game, paths) : [];
    function steps(start: State): number {
      if (!game || !paths) return attack.run?.steps.length ?? 0;
      let [low, high] = [0, balls.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        [low, high] = game.abstraction.has(balls[middle], start) ? [low, middle] : [middle + 1, high];
      }
      return low < balls.length ? low : UNREACHED;
    }
    const { machine, classes } = concrete;
    return {
      steps,
      reactionFrom(start) {
        if (attack.held) return endsOf(hold(machine, start, classes.withinBias(attack.held, start)))[0];
        const left = steps(start);
        if (!game || !paths || left === UNREACHED) return undefined;
        const relations = left > 0 ? game.ordinary : game.last;
        return new Concretion(game, concrete).reactionInto(start, paths.layers[left].ends, relations);
      },
    };
  }

  private attack(caution: Caution): { attack: ProgramAttack; game?: AbstractGame; concrete: ConcreteLoop } | undefined {
    const { solver, side } = this;
    for (const question of solver.questionsAbout(side, this.hazard, caution)) {
      const attack = solver.ask(side, question);
      if (!attack) continue;
      const attempt = solver.attemptOn(side, question);
      const { prover, side: concrete } = attempt.foundBy ?? attempt;
      return { attack, game: prover.game, concrete };
    }
    return undefined;
  }
}
