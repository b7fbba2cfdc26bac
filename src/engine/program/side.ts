// What the solver keeps for each attacker, and for each question about it.
import { cached, once } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import { abridged } from "../../base/text.js";
import type { AttackedPlc } from "../../circuit/attacked-plc.js";
import { Netlist } from "../../circuit/netlist.js";
import { literalText } from "../../plc/data-types.js";
import { type ConcreteLoop, ForgeryClasses } from "./forgery-classes.js";
import type { HeldSearch } from "./held-search.js";
import { GameGraph } from "./listing/game.js";
import { Machine } from "./machine.js";
import type { Prover } from "./proof/prover.js";
import type { Caution, GameAnswer, GameQuestion, Goal } from "./question.js";
import type { Run } from "./reactions.js";

/** One attacker, with its concrete machine, its gates, its listed game and the work on each question so far. */
export class Side implements ConcreteLoop {
  readonly machine: Machine;
  readonly netlist = once(() => new Netlist(this.plc));
  readonly game = once(() => new GameGraph(this.machine, this.classes));
  readonly attempts = cached((_: Goal) => new Map<Caution, Attempt>());
  private readonly forgeryClasses = once(() => new ForgeryClasses(this.machine));

  /** With `hasLemmas`, `plc` assumes invariants that were proved for this attacker only. */
  constructor(
    readonly plc: AttackedPlc,
    readonly hasLemmas = false,
  ) {
    this.machine = new Machine(plc);
  }

  get classes(): ForgeryClasses {
    return this.forgeryClasses();
  }

  /** The error for a run whose last scan fails. It lists the steps and the forgeries that lead there. */
  refusalOf({ reactions, steps }: Run): InputError {
    const { machine } = this;
    const { program, events } = machine.loop.scenario;
    const way = reactions.flatMap(({ stretches }, at) => [
      ...(at > 0 ? [events.names[steps[at - 1].event]] : []),
      ...stretches.flatMap(({ forgery }) =>
        [...forgery.values].map(([signal, value]) => {
          const { name, slot } = program.signals[signal];
          return `${name} forged to ${literalText(value, program.code.slots[slot].type)}`;
        }),
      ),
    ]);
    let state = steps.at(-1)?.state ?? machine.initial;
    for (const { forgery, scans } of reactions[reactions.length - 1].stretches)
      for (let scan = 0; scan < scans; scan++) state = machine.scan(state, forgery);
    const when = way.length === 0 ? "in the first reaction" : `after this: ${abridged(way, 40)}`;
    return new InputError(`${machine.fault?.reason}, ${when}`, machine.fault?.location);
  }
}

/** The work on one question so far. */
export interface Attempt {
  readonly side: Side;
  readonly question: GameQuestion;
  readonly prover: Prover;
  readonly search: HeldSearch;
  answer: GameAnswer;
  /** The work on a weaker attacker's question, if the attack was found there. */
  foundBy?: Attempt;
  /** The greatest allowance that it has had. */
  allowance: number;
}
