// An attacker forges only some values of a number. A program may treat a value between them unlike any of them, as it
// does in the dead band between two thresholds.
//
// Such values are found by what the program's comparisons make of them. This only proposes values to try, and so it may
// guess: it runs each loop once, and takes every branch whose condition it cannot tell.
import { operate, PlcFault } from "../../plc/operators.js";
import type { PlcExpression, PlcStatement } from "../../plc/program.js";
import { accessedSlots, slotsUsed } from "../../plc/traversal.js";
import { storedIn } from "./forgeries.js";
import type { InputSignal, WiredProgram } from "./wired-program.js";

/** The most values of one input on which the program is run. Each threshold takes about as many as the type has bits. */
const MOST_RUNS = 2000;
const ORDERINGS = new Set(["lt", "le", "gt", "ge"]);

/** The outcomes of the comparisons that can be told from the known slots, as one text. It changes `memory`. */
function outcomesOf(body: readonly PlcStatement[], memory: (number | undefined)[]): string {
  const outcomes: number[] = [];
  function valueIn(node: PlcExpression): number | undefined {
    if (node.form !== "operation")
      return node.form === "constant" ? node.value : node.form === "slot" ? memory[node.slot] : undefined;
    const operands = node.operands.map(valueIn);
    if (operands.includes(undefined)) return undefined;
    const [a, b, c] = operands as number[];
    try {
      const value = operate(node, a, b, c);
      if (ORDERINGS.has(node.operator)) outcomes.push(value);
      // The sides of a test for equality differ in sign, so that bisection finds the value between them.
      if (node.operator === "eq" || node.operator === "ne") outcomes.push(Math.sign(a - b));
      return value;
    } catch (error) {
      if (error instanceof PlcFault) return undefined;
      throw error;
    }
  }
  function run(statement: PlcStatement): void {
    if (statement.form === "assign") {
      const value = statement.target.form === "slot" ? valueIn(statement.value) : undefined;
      for (const slot of accessedSlots(statement.target)) memory[slot] = value;
    } else if (statement.form === "if") {
      for (const branch of statement.branches) {
        const holds = valueIn(branch.condition);
        if (holds !== 0) branch.body.forEach(run);
        if (holds) return;
      }
      statement.otherwise.forEach(run);
    } else if (statement.form !== "exit") statement.body.forEach(run);
  }
  body.forEach(run);
  return outcomes.join();
}

/** One value of an input from each stretch that the program tells apart, and from which none is forged. */
export function untriedValues({ code, signals }: WiredProgram, input: InputSignal): number[] {
  if (input.type === "bool") return [];
  const { written } = slotsUsed(code.body);
  const fixed = code.slots.map(({ initial }, slot) => (written.has(slot) ? undefined : initial));
  for (const signal of signals)
    if (signal.direction === "input" && (signal.type === "bool" || !signal.isFree)) fixed[signal.slot] = undefined;
  const runs = new Map<number, string>();
  function outcomesAt(value: number): string {
    const outcomes = runs.get(value) ?? outcomesOf(code.body, fixed.with(input.slot, value));
    runs.set(value, outcomes);
    return outcomes;
  }
  const { forgeries } = input;
  /** Bisects wherever the ends of a stretch differ: first among the forged values, and then between two of them. */
  function bisect(low: number, high: number, among: readonly number[]): void {
    if (outcomesAt(low) === outcomesAt(high) || runs.size > MOST_RUNS) return;
    const half = among.length >> 1;
    const middle = among[half] ?? storedIn(code.slots[input.slot], low / 2 + high / 2);
    if (middle <= low || middle >= high) return;
    bisect(low, middle, among.slice(0, half));
    bisect(middle, high, among.slice(half + 1));
  }
  bisect(forgeries[0], forgeries[forgeries.length - 1], forgeries.slice(1, -1));

  const isForged = new Set(forgeries);
  const seen = new Set([...runs].flatMap(([value, outcomes]) => (isForged.has(value) ? outcomes : [])));
  const untried: number[] = [];
  for (const [value, outcomes] of runs) if (seen.size < seen.add(outcomes).size) untried.push(value);
  return untried.sort((a, b) => a - b);
}
