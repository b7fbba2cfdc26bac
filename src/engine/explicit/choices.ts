// A requirement automaton must be deterministic in every state that Y or A reaches: it must not have a choice of edges.
import { remembered } from "../../base/arrays.js";
import { compile } from "../../model/compile.js";
import type { Valuation } from "../../model/model.js";
import { Stepper } from "../../model/stepper.js";
import type { System } from "../../model/system.js";
import type { SupervisedScenario } from "../../scenario/scenario.js";
import { choicesIn, requirementWithChoice } from "../refusals.js";

/** Refuses a set of a system's states, given by its number, if a requirement has a choice in one of them. */
export type ChoiceCheck = (set: number) => unknown;

/** The check for the states of a system. There is none where no requirement can have a choice. */
export function choiceCheck(
  scenario: SupervisedScenario,
  system: System,
  valuationsOf: (set: number) => Valuation[],
): ChoiceCheck | undefined {
  const choices = choicesIn(scenario, system);
  if (choices.length === 0) return undefined;
  const stepper = new Stepper(system);
  return remembered((set) => {
    for (const values of valuationsOf(set)) {
      for (const { event, choice } of choices) {
        if (compile(choice.when)(values) === 1 && stepper.isPossible(values, event))
          throw requirementWithChoice(scenario, system, choice, event, values);
      }
    }
    return true;
  });
}
