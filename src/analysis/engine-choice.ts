// The choice of engine. Both give the same results, so `auto` only has to choose the quicker, and one that can finish.
import { Budget } from "../base/budget.js";
import { cached, once } from "../base/cached.js";
import { InputError, LimitError, resultOrError, unlessRefused } from "../base/errors.js";
import type { Analysis, ClosedLoop, EngineChoice, SupervisedLoop } from "../engine/analysis.js";
import { closeExplicitly } from "../engine/explicit/engine.js";
import { CounterLimitError } from "../engine/powers.js";
import { closeProgram } from "../engine/program/engine.js";
import { closeSymbolically } from "../engine/symbolic/engine.js";
import { Obstacle } from "../engine/symbolic/obstacle.js";
import type { Scenario, SupervisedScenario } from "../scenario/scenario.js";

const NEEDS = "a deterministic plant with a known initial state and no unobservable event";
/**
 * BDDs pay off for many variables, not for one large automaton. So this bounds the valuations of all but the largest
 * variable.
 */
const FEW_VALUATIONS = 2000;

function hasManyParts({ model, plant, supervisor }: SupervisedScenario): boolean {
  const sizes = [...new Set([...plant.variables, ...supervisor.system.variables])].map(
    (variable) => model.variables[variable].max - model.variables[variable].min + 1,
  );
  const [, ...others] = sizes.sort((a, b) => b - a);
  return others.reduce((product, size) => product * size, 1) > FEW_VALUATIONS;
}

const trySymbolically = (scenario: SupervisedScenario, budget: Budget): ClosedLoop | Obstacle =>
  resultOrError(Obstacle, () => closeSymbolically(scenario, budget));

/** Whether `auto` starts on BDDs for this loop's scenario, whichever engine was asked for. */
export const suitsBdds = cached(({ scenario, budget, enumerates }: SupervisedLoop): boolean => {
  if (!hasManyParts(scenario)) return false;
  if (!enumerates) return true;
  const other = unlessRefused(() => trySymbolically(scenario, budget));
  return other !== undefined && !(other instanceof Obstacle) && !other.enumerates;
});

function closeAutomatically(scenario: SupervisedScenario, budget: Budget): ClosedLoop {
  const symbolic = once(() => trySymbolically(scenario, budget));
  const first = hasManyParts(scenario) ? symbolic() : undefined;
  if (first && !(first instanceof Obstacle)) return first;

  function explicitly<T>(work: () => T, otherwise: (loop: ClosedLoop) => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof LimitError) || error instanceof CounterLimitError) throw error;
      const other = symbolic();
      if (!(other instanceof Obstacle)) return otherwise(other);
      throw new LimitError(
        `${error.message}. The symbolic engine has no such limit, but it takes ${NEEDS}, and here ${other.message}`,
      );
    }
  }
  const loop = explicitly(
    () => closeExplicitly(scenario, budget),
    (other) => other,
  );
  if (!loop.enumerates) return loop;
  return {
    ...loop,
    attack: (...given) =>
      explicitly(
        () => loop.attack(...given),
        (other) => other.attack(...given),
      ),
  };
}

export function closeLoop(scenario: Scenario, budget = new Budget(), engine: EngineChoice = "auto"): ClosedLoop {
  if (scenario.program) return closeProgram(scenario, budget, engine);
  if (engine === "explicit") return closeExplicitly(scenario, budget);
  if (engine === "auto") return closeAutomatically(scenario, budget);
  const loop = trySymbolically(scenario, budget);
  if (!(loop instanceof Obstacle)) return loop;
  throw new InputError(`the symbolic engine takes ${NEEDS}, and here ${loop.message}; leave --engine out`, {
    file: scenario.origin.file,
  });
}

export function analyzeScenario(scenario: Scenario, budget = new Budget(), engine: EngineChoice = "auto"): Analysis {
  return closeLoop(scenario, budget, engine).attack(scenario.attacker);
}
