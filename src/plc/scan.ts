/** Compiles the statements of a scan to a JavaScript function over the program's memory. */
import type { SourceLocation } from "../base/errors.js";
import { generated, operationCode } from "./operators.js";
import { MAX_LOOP_ROUNDS, type PlcExpression, type PlcStatement } from "./program.js";

/** Runs one scan in place, on a memory with a number for each slot. It throws a `PlcFault` if the program fails. */
export type CompiledScan = (memory: Float64Array) => void;

/** Runs one scan as a `CompiledScan` does, and gives the location of the last assignment to each slot that it assigned. */
export type TracedScan = (memory: Float64Array) => Map<number, SourceLocation>;

function compiled<T>(body: readonly PlcStatement[], traced: boolean): T {
  const locations: SourceLocation[] = [];
  const tables: string[] = [];
  const locationCode = (location: SourceLocation): string => `locations[${locations.push(location) - 1}]`;

  function slotCode(slots: readonly number[], index: PlcExpression): string {
    const stride = slots.length > 1 ? slots[1] - slots[0] : 0;
    if (slots.every((slot, at) => slot === slots[0] + at * stride)) return `${slots[0]}+${stride}*${valueCode(index)}`;
    return `tables[${tables.push(`[${slots}]`) - 1}][${valueCode(index)}]`;
  }

  function valueCode(node: PlcExpression): string {
    if (node.form === "constant") return `(${node.value})`;
    if (node.form === "slot") return `m[${node.slot}]`;
    if (node.form === "element") return `m[${slotCode(node.slots, node.index)}]`;
    return operationCode(node.operator, node.type, node.operands.map(valueCode), () => locationCode(node.location));
  }

  function statementCode(statement: PlcStatement): string {
    switch (statement.form) {
      case "assign": {
        const { target, value, location } = statement;
        if (!traced) return `${valueCode(target)}=${valueCode(value)};`;
        const slot = target.form === "slot" ? target.slot : slotCode(target.slots, target.index);
        return `m[at=${slot}]=${valueCode(value)};assigned.set(at,${locationCode(location)});`;
      }
      case "if": {
        // A chain of `else if` would nest as deep as it is long.
        const label = `c${labels++}`;
        const branches = statement.branches.map(
          ({ condition, body }) => `if(${valueCode(condition)}){${bodyCode(body)}break ${label};}`,
        );
        return `${label}:{${branches.join("")}${bodyCode(statement.otherwise)}}`;
      }
      case "block":
        return `b${statement.label}:{${bodyCode(statement.body)}}`;
      case "loop": {
        const watchdog = `if(++rounds>${MAX_LOOP_ROUNDS})throw r.endlessLoop(${locationCode(statement.location)});`;
        return `b${statement.label}:for(;;){${bodyCode(statement.body)}${watchdog}}`;
      }
      case "exit":
        return `break b${statement.label};`;
    }
  }

  let labels = 0;
  const bodyCode = (statements: readonly PlcStatement[]): string => statements.map(statementCode).join("\n");
  const code = traced ? `let at;const assigned=new Map();${bodyCode(body)}return assigned;` : bodyCode(body);
  return generated<T>(`((tables)=>(m)=>{let rounds=0;${code}})([${tables}])`, locations);
}

export const compileScan = (body: readonly PlcStatement[]): CompiledScan => compiled(body, false);
export const compileTracedScan = (body: readonly PlcStatement[]): TracedScan => compiled(body, true);
