// The inputs and latches of a PLC loop's gates. The netlists of all its attackers share them, and the plant's steps too.

import { range } from "../base/arrays.js";
import { cached, getOrCompute, once } from "../base/cached.js";
import { Aig, type Literal } from "./aig.js";
import { numberOfCode } from "./arithmetic.js";
import { type Encoding, encodingOf } from "./encoding.js";
import type { Latch, PlcLoop } from "./plc-loop.js";
import { CircuitState } from "./state.js";
import { chosenSteps } from "./steps.js";
import { type Coded, codeBits } from "./tabulation.js";
import type { Term } from "./terms.js";
import { multiples } from "./value-sets.js";

/** Some inputs or latches of the gates, and the term that they stand for. */
export interface Source extends Coded {
  /** The latch that it is, if any. */
  readonly latch?: Latch;
  /** Whether it is the nondeterminism that comes from abstracting a real to bands. No refinement can remove that. */
  readonly isSlack?: boolean;
  /** For a cut point: the gates that it stands for, unless making them takes more than the allowance. */
  define?(allowance: { left: number }): readonly Literal[] | undefined;
}

/** The gates that all attackers of a loop share: those of the plant's steps. */
export class SharedGates {
  readonly aig = new Aig();
  readonly sourceOfNode = new Map<number, Source>();
  private readonly variables = new Map<string, Source>();

  readonly plantSteps = once(() => {
    const { latches, scenario } = this.loop;
    const words = scenario.model.variables.map(({ min, max }, index) => {
      const { term } = latches[index];
      const source = this.variable(term, encodingOf(term.type, multiples(min, max)));
      return [index, numberOfCode(this.aig, source).word] as const;
    });
    const events = scenario.model.events.slice(0, scenario.program.plantEvents);
    return chosenSteps({ ...scenario.model, events }, new CircuitState(this.aig, new Map(words)), scenario.plant);
  });

  constructor(private readonly loop: PlcLoop) {}

  variable(term: Term, encoding: Encoding): Source {
    const latch = this.loop.latchOfTerm.get(term);
    return getOrCompute(this.variables, `${term.id} ${encoding.key}`, () => this.added({ term, encoding, latch }));
  }

  added(what: Omit<Source, "bits">): Source {
    const { latch, encoding, term } = what;
    const [name, resets] = [this.loop.nameOf(term), latch && codeBits(encoding, latch.initial)];
    const bits = range(encoding.width).map((at) => {
      const own = encoding.width === 1 ? name : `${name}[${at}]`;
      return resets ? this.aig.latch(own, resets[at]) : this.aig.input(own);
    });
    const source = { ...what, bits };
    for (const bit of bits) this.sourceOfNode.set(bit >> 1, source);
    return source;
  }
}

export const sharedGatesOf = cached((loop: PlcLoop) => new SharedGates(loop));
