// Finds the outputs that are true only between the ends of reactions. The plant never sees such a pulse unless the scenario
// lists it, so a pass would say nothing about what it does.

import { Budget } from "../../base/budget.js";
import { cached } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { and } from "../../bdd/logic.js";
import { BddManager, EMPTY } from "../../bdd/manager.js";
import { AttackedPlc } from "../../circuit/attacked-plc.js";
import { Netlist } from "../../circuit/netlist.js";
import type { PlcLoop } from "../../circuit/plc-loop.js";
import type { Term } from "../../circuit/terms.js";
import { binary, FALSE, valueOfVariable } from "../../model/expression.js";
import type { OutputSignal } from "../../scenario/program/wired-program.js";
import { HONEST, type Machine } from "./machine.js";
import { Abstraction } from "./proof/abstraction.js";
import { changeGoal, damageGoal, type GameQuestion } from "./question.js";
import { endsOf, hold } from "./reactions.js";
import type { Side } from "./side.js";
import type { ProgramSolver } from "./solver.js";

/** The work of showing from the code alone that one output stays true. */
const ALLOWANCE = 50_000;
/** The work of the random runs: at first, and then for each output that is still in doubt. */
const [FIRST_SAMPLE, SAMPLE_AN_OUTPUT] = [3000, 100_000];
const RUN_LENGTH = 200;

/**
 * Of some outputs, those that may be true after one scan and false after the next, with the same inputs. Any other that
 * is true after some scan is still true when the reaction ends. The test covers all states, reachable or not.
 */
function fleeting(loop: PlcLoop, outputs: readonly OutputSignal[]): OutputSignal[] {
  if (outputs.length === 0) return [];
  const { terms, timers, next, latchOfTerm, scenario } = loop;
  const { signals } = scenario.program;
  const netlist = new Netlist(new AttackedPlc(loop, { signals: [...signals.keys()] }));
  const later = terms.substitution((term) => next[latchOfTerm.get(term)?.index ?? -1]);
  // A standard timer that does not run has its clock at zero.
  const clocks = new Map<Term, Term>();
  for (const { running, clock } of timers.filter(({ isStandard }) => isStandard))
    clocks.set(clock.term, terms.select(running.term, clock.term, terms.constant(clock.term.type, 0)));
  const consistent = terms.substitution((term) => clocks.get(term));
  return outputs.filter(({ driven }) => {
    const isOn = terms.compare("ne", next[driven[0]], 0);
    const drops = netlist.literal(consistent(terms.and(isOn, terms.not(later(isOn)))));
    const manager = new BddManager(new Budget()).meterOperations();
    const cases = manager.attempt(ALLOWANCE, () => {
      const abstraction = new Abstraction(netlist, new Set(), [drops], manager);
      return and(manager, abstraction.setOf(drops), abstraction.scan().possible);
    });
    return cases !== EMPTY;
  });
}

/** Of some outputs, those that random honest runs never show true at the end of a reaction. The seed is fixed. */
function unseenIn(machine: Machine, outputs: readonly OutputSignal[], work: number): readonly OutputSignal[] {
  let [unseen, seed] = [outputs, 1];
  const roll = (count: number): number => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * count);
  };
  const { tick, plantEvents } = machine.loop.scenario.program;
  for (const enough = machine.work + work; unseen.length > 0 && machine.work < enough; ) {
    // Runs differ in how much happens between ticks, since some outputs need calm and others need change.
    const calm = 2 << roll(5);
    for (let [state, step] = [machine.initial, 0]; step < RUN_LENGTH && unseen.length > 0; step++) {
      const end = endsOf(hold(machine, state, HONEST))[0]?.end ?? state;
      unseen = unseen.filter(({ driven }) => end[driven[0]] === 0);
      const event = tick && roll(calm) > 0 ? tick.event : roll(plantEvents);
      const steps = machine.steps(end, plantEvents > 0 ? [event] : []);
      state = steps[roll(steps.length)]?.state ?? state;
    }
  }
  return unseen;
}

/** The BOOL outputs that may be pulses, as far as simulation and a check of two scans can tell. */
const doubtfulOutputs = cached(({ loop, honest: { machine } }: ProgramSolver): readonly OutputSignal[] => {
  const { signals, code } = loop.scenario.program;
  const outputs = signals
    .filter((signal) => signal.direction === "output")
    .filter(({ slot, isPulse }) => !isPulse && code.slots[slot].type.kind === "bool");
  const left = fleeting(loop, unseenIn(machine, outputs, FIRST_SAMPLE));
  return unseenIn(machine, left, SAMPLE_AN_OUTPUT * left.length);
});

const questionsOf = cached((loop: PlcLoop) =>
  cached(
    ({ driven: [variable] }: OutputSignal): Record<"afterScan" | "atEnd", GameQuestion> => ({
      afterScan: { goal: changeGoal(loop, variable, 0), caution: "none" },
      atEnd: { goal: damageGoal(loop)(binary("!=", valueOfVariable(variable), FALSE)), caution: "none" },
    }),
  ),
);

/** Refuses a program with a pulse that the plant never sees. It gives the outputs of which that could not be decided. */
export const checkPulses = cached((solver: ProgramSolver) =>
  cached((side: Side): OutputSignal[] =>
    doubtfulOutputs(solver).filter((output) => {
      const { afterScan, atEnd } = questionsOf(solver.loop)(output);
      const limit = solver.limit / 4;
      if (solver.ask(solver.honest, atEnd, limit / 16)) return false;
      const isEverOn = solver.ask(side, afterScan, limit);
      const isSeen = isEverOn === false || solver.ask(side, atEnd, limit);
      if (isSeen || !isEverOn || isSeen === undefined) return !isSeen;
      const cause = `the output ${quote(output.name)} is true after some scans and at the end of no reaction, so the plant never sees it`;
      throw new InputError(`${cause}; if it is a pulse, list it under "pulses"`, output.location);
    }),
  ),
);
