// Lists valuations one at a time: all those of a few variables, or a system's initial ones.
import { type Compiled, compile } from "./compile.js";
import { variablesOf } from "./expression.js";
import { ABSENT, type Valuation } from "./model.js";
import { conjunctsOf } from "./substitute.js";
import type { System } from "./system.js";

/**
 * Lists a system's initial states, each as a new valuation of `variableCount` variables, the last variable changing
 * fastest. There can be exponentially many, so take only as many as are needed. It backtracks, and tests each conjunct
 * as soon as all that it reads has a value.
 */
export function* initialValuations(
  { variables, initial }: Pick<System, "variables" | "initial">,
  variableCount: number,
): Generator<Valuation> {
  const values = new Int32Array(variableCount).fill(ABSENT);
  const domains = [...initial.values];
  for (const [position, variable] of variables.entries()) values[variable] = domains[position][0];
  const free = new Map([...variables.entries()].filter(([at]) => domains[at].length > 1).map(([at, v]) => [v, at]));
  const tests = variables.map((): Compiled[] => []);
  for (const conjunct of conjunctsOf(initial.holds)) {
    const holds = compile(conjunct);
    const read = variablesOf(conjunct).flatMap((variable) => free.get(variable) ?? []);
    const last = read.reduce((a, b) => Math.max(a, b), -1);
    if (read.length > 1) tests[last].push(holds);
    else if (read.length === 1) {
      domains[last] = domains[last].filter((value) => {
        values[variables[last]] = value;
        return holds(values) === 1;
      });
    } else if (holds(values) === 0) return;
  }
  if (domains.some((domain) => domain.length === 0)) return;

  const tried = new Int32Array(variables.length);
  for (let position = 0; position >= 0; ) {
    if (position === variables.length) {
      yield values.slice();
      position--;
    } else if (tried[position] === domains[position].length) tried[position--] = 0;
    else {
      values[variables[position]] = domains[position][tried[position]++];
      if (tests[position].every((holds) => holds(values) === 1)) position++;
    }
  }
}
