// Tries every valuation of a few variables.
import type { Domain, Valuation } from "./model.js";

/**
 * Gives `variables` each combination of their values in turn, within `values`, until `test` holds. Tells whether it did.
 * The cost is the product of the sizes of their domains.
 */
export function someValuation(
  variables: readonly number[],
  domains: readonly Domain[],
  values: Valuation,
  test: () => boolean,
): boolean {
  for (const variable of variables) values[variable] = domains[variable].min;
  while (!test()) {
    let at = 0;
    for (; at < variables.length && values[variables[at]] === domains[variables[at]].max; at++)
      values[variables[at]] = domains[variables[at]].min;
    if (at === variables.length) return false;
    values[variables[at]]++;
  }
  return true;
}
