/** Finds the actions on which matiec departs from the standard. Feint follows the standard there, and warns. */

import { addTo, reachableFrom } from "../../../base/arrays.js";
import { quote } from "../../../base/text.js";
import type { AstChart } from "../../syntax/tree.js";
import type { ActionUse, ChartAction } from "./actions.js";

const keyOf = (use: ActionUse): string => use.terms.step.name.key;
const nameOf = (use: ActionUse): string => quote(use.terms.step.name.text);

export class Departures {
  /** For each step, those that its transitions lead to. */
  private readonly next = new Map<string, string[]>();
  /** For each fork, and for the start, the steps of each of its branches up to where they join. */
  private readonly forks: Set<string>[][];

  constructor({ steps, transitions }: AstChart) {
    const alone = new Map<string, string[]>();
    for (const { from, to } of transitions)
      for (const source of from)
        for (const target of to) {
          addTo(this.next, source.key, target.key);
          if (from.length === 1) addTo(alone, source.key, target.key);
        }
    const branch = (start: string): Set<string> => reachableFrom([start], (key) => alone.get(key));
    const starts = [steps.filter(({ initial }) => initial).map(({ name }) => name), ...transitions.map(({ to }) => to)];
    this.forks = starts.filter((heads) => heads.length > 1).map((heads) => heads.map(({ key }) => branch(key)));
  }

  /** How matiec departs from the standard for an action, if it does, and the use at which to warn. */
  of({ name, body, uses }: ChartAction): { cause: string; use: ActionUse } | undefined {
    const found = (use: ActionUse, what: string): { cause: string; use: ActionUse } => ({
      cause: `matiec, the compiler of OpenPLC and Beremiz, ${what}; Feint follows the standard`,
      use,
    });
    const having = (pattern: RegExp): ActionUse[] => uses.filter(({ qualifier }) => pattern.test(qualifier));
    const atStart = having(/^(P1?|SD|DS|SL)$/).find(({ terms }) => terms.step.initial);
    if (atStart) return found(atStart, `does not start ${quote(name)} (${atStart.qualifier}) in the initial step`);
    const [resets, [delayed], acting] = [having(/^R$/), having(/^SD$/), having(/^(N|L|D|P[01]?)$/)];
    if (delayed && resets.length > 0) return found(delayed, `lets the delay of ${quote(name)} (SD) run on after its R`);
    const held = body && resets.find((reset) => acting.some((use) => this.areConcurrent(use, reset)));
    if (held) return found(held, `does not let R stop ${quote(name)} while a step holds it`);
    for (const [at, later] of acting.entries()) {
      const undoes = (earlier: ActionUse): boolean =>
        later.qualifier.startsWith("P") ||
        this.next.get(keyOf(later))?.includes(keyOf(earlier)) === true ||
        (keyOf(earlier) !== keyOf(later) && this.areConcurrent(earlier, later));
      const lost = acting.slice(0, at).find(undoes);
      if (lost)
        return found(later, `lets the step ${nameOf(later)} switch ${quote(name)} off while ${nameOf(lost)} needs it`);
    }
    return undefined;
  }

  private areConcurrent(one: ActionUse, other: ActionUse): boolean {
    const [a, b] = [keyOf(one), keyOf(other)];
    return (
      a === b ||
      this.forks.some((branches) =>
        branches.some((first) => first.has(a) && branches.some((second) => second !== first && second.has(b))),
      )
    );
  }
}
