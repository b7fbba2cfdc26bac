import { type Model, type Valuation, valueName } from "./model.js";
import type { System } from "./system.js";

/**
 * A state by some of a system's variables: `(pump=on, level=2)`, or `(on,low)` for plain automata. What can have only
 * one value is left out, and so is the flag until it is set.
 */
export function stateName(model: Model, system: System, values: Valuation, variables = system.variables): string {
  const parts = variables.flatMap((number) => {
    const variable = model.variables[number];
    const value = valueName(variable, values[number]);
    if (system.modules) return value;
    if (variable.role === "broken") return values[number] === 1 ? variable.name : [];
    return variable.min === variable.max ? [] : `${variable.name}=${value}`;
  });
  if (variables.length === 0) return "";
  return parts.length === 1 ? parts[0] : `(${parts.join(system.modules ? "," : ", ")})`;
}
