/** The slice of a program: the slots and statements that some of its variables depend on. */

import { addTo, groupedBy, reachableFrom } from "../base/arrays.js";
import { TIME } from "./data-types.js";
import { slotValues } from "./possible-values.js";
import type { PlcBlock, PlcBranch, PlcConstant, PlcExpression, PlcProgram, PlcStatement, PlcTimer } from "./program.js";
import {
  accessedSlots,
  allStatements,
  evaluatedBy,
  hasOperation,
  mayDivideByZero,
  slotsUsed,
  visitSlots,
  visitTerms,
} from "./traversal.js";

/** A timer in the cone of influence. */
export interface SlicedTimer extends PlcTimer {
  /** An upper bound on its preset, at which the clock may saturate. It is infinite if the preset has no known bound. */
  readonly longestPreset: number;
}

export interface PlcSlice {
  /** The cone of influence, in rising order: the targets, and all the slots that they depend on. */
  readonly slots: readonly number[];
  /**
   * The slots of the cone that carry a value from one scan to the next, in rising order. The next scan depends on
   * these and the inputs alone. Each other slot of the cone is never assigned, or is assigned before it is read.
   */
  readonly memory: readonly number[];
  /** The statements that affect the cone, and those that can fail for some values of its slots. */
  readonly body: readonly PlcStatement[];
  readonly timers: readonly SlicedTimer[];
  /** The TIME constants of the cone, without zeros: those in the statements, initial values, and presets. */
  readonly timeConstants: readonly PlcConstant[];
}

/** A node of the dependence graph: a slot, a statement, or a branch's condition. */
type Dependency = number | PlcStatement | PlcBranch;
type Needs = ReadonlyMap<Dependency, readonly Dependency[]>;

/** For each slot, statement and condition, what it directly depends on. */
function dependencies({ body, timers }: PlcProgram): Needs {
  const needs = new Map<Dependency, Dependency[]>();
  const add = (node: Dependency, need: Dependency): void => addTo(needs, node, need);
  const addReads = (node: Dependency, read: PlcExpression): void => visitSlots(read, (slot) => add(node, slot));
  /** For each enclosing block, the last exit from it so far. What follows an exit runs only if that is not taken. */
  const exits = new Map<number, PlcStatement>();
  const loops: PlcBlock[] = [];
  /** The labels of the enclosing blocks and loops, from the outermost. */
  const open: number[] = [];
  function walk(statements: readonly PlcStatement[], parent?: Dependency): void {
    for (const statement of statements) {
      if (parent) add(statement, parent);
      for (const exit of exits.values()) add(statement, exit);
      if (statement.form === "assign") {
        for (const slot of accessedSlots(statement.target)) add(slot, statement);
        for (const expression of evaluatedBy(statement)) addReads(statement, expression);
      } else if (statement.form === "if") {
        let before: Dependency = statement;
        for (const branch of statement.branches) {
          add(branch, before);
          addReads(branch, branch.condition);
          walk(branch.body, branch);
          before = branch;
        }
        walk(statement.otherwise, before);
      } else if (statement.form === "exit") {
        exits.set(statement.label, statement);
        // An exit also decides whether the loops that it leaves run again.
        for (const loop of loops) if (open.indexOf(loop.label) >= open.indexOf(statement.label)) add(loop, statement);
      } else {
        open.push(statement.label);
        if (statement.form === "loop") loops.push(statement);
        walk(statement.body, statement);
        if (statement.form === "loop") loops.pop();
        exits.delete(open.pop() as number);
      }
    }
  }
  walk(body);
  for (const { clock, running } of timers) add(clock, running);
  return needs;
}

const closure = (needs: Needs, roots: readonly Dependency[]): Set<Dependency> =>
  reachableFrom(roots, (node) => needs.get(node));

function pruned(body: readonly PlcStatement[], kept: ReadonlySet<Dependency>): PlcStatement[] {
  return body.flatMap((statement): PlcStatement[] => {
    if (!kept.has(statement)) return [];
    if (statement.form === "assign" || statement.form === "exit") return [statement];
    if (statement.form !== "if") return [{ ...statement, body: pruned(statement.body, kept) }];
    const branches = statement.branches
      .filter((branch) => kept.has(branch))
      .map((branch) => ({ ...branch, body: pruned(branch.body, kept) }));
    return [{ form: "if", branches, otherwise: pruned(statement.otherwise, kept) }];
  });
}

/** The slots whose value before a scan may be read in it, or may still be that of a target after it. */
function readBeforeAssigned(body: readonly PlcStatement[], targets: readonly number[]): Set<number> {
  const live = new Set<number>();
  const assigned = new Set<number>();
  const read = (slot: number): void => {
    if (!assigned.has(slot)) live.add(slot);
  };
  /** The labels of the blocks that an exit may have left by now. */
  const left = new Set<number>();
  /** Gives the slots that these statements are the first to assign for certain, and leaves `assigned` as it was. */
  function walk(statements: readonly PlcStatement[], atEnd?: () => void): number[] {
    const [added, certain]: number[][] = [[], []];
    const add = (slots: readonly number[]): void => {
      for (const slot of slots.filter((slot) => !assigned.has(slot))) {
        assigned.add(slot);
        added.push(slot);
        if (left.size === 0) certain.push(slot);
      }
    };
    for (const statement of statements) {
      for (const expression of evaluatedBy(statement)) visitSlots(expression, read);
      if (statement.form === "assign") add(statement.target.form === "slot" ? [statement.target.slot] : []);
      else if (statement.form === "exit") left.add(statement.label);
      else if (statement.form === "if") {
        const ways = statement.branches.map((branch) => new Set(walk(branch.body)));
        add(walk(statement.otherwise).filter((slot) => ways.every((way) => way.has(slot))));
      } else {
        const inner = walk(statement.body);
        left.delete(statement.label);
        add(inner);
      }
    }
    atEnd?.();
    for (const slot of added) assigned.delete(slot);
    return certain;
  }
  walk(body, () => targets.forEach(read));
  return live;
}

function canFail(statement: PlcStatement): boolean {
  const mayFail = (expression: PlcExpression): boolean =>
    mayDivideByZero(expression) || hasOperation(expression, ({ operator }) => operator === "index");
  return statement.form === "loop" || evaluatedBy(statement).some(mayFail);
}

/**
 * Adds to `kept` the statements that can stop the PLC, though no target depends on them: a division for a display, say.
 * One that would need further inputs or memory is left out, since those are no part of the state.
 */
function keepFailures(program: PlcProgram, needs: Needs, kept: Set<Dependency>, inputs: ReadonlySet<number>): void {
  const { written } = slotsUsed(program.body);
  const carried = readBeforeAssigned(program.body, []);
  const unusable = new Set<Dependency>(program.timers.map(({ clock }) => clock));
  for (const slot of program.slots.keys())
    if (inputs.has(slot) || (written.has(slot) && carried.has(slot))) unusable.add(slot);
  const isDropped = (node: Dependency): boolean => !kept.has(node);
  const users = groupedBy([...needs.keys()].filter(isDropped), (node) => needs.get(node) ?? []);
  const lost = closure(users, [...unusable].filter(isDropped));
  const failing = allStatements(program.body)
    .filter(canFail)
    .flatMap((statement): Dependency[] => (statement.form === "if" ? [...statement.branches] : [statement]))
    .filter((node) => !lost.has(node));
  for (const node of closure(needs, failing)) kept.add(node);
}

/**
 * What the `targets` depend on. `inputs` are the slots that are set before each scan. The cost is linear in the size
 * of the program, where an access to an array counts as much as the array.
 */
export function sliceProgram(program: PlcProgram, targets: readonly number[], inputs: ReadonlySet<number>): PlcSlice {
  const needs = dependencies(program);
  const kept = closure(needs, targets);
  const slots = [...kept].filter((node) => typeof node === "number").sort((a, b) => a - b);
  const constants = slots
    .map((slot) => program.slots[slot])
    .map(({ type, initial, location }): PlcConstant => ({ form: "constant", type, value: initial, location }));
  for (const expression of allStatements(pruned(program.body, kept)).flatMap(evaluatedBy))
    visitTerms(expression, (term) => term.form === "constant" && constants.push(term));
  const valuesOf = slotValues(program, inputs);
  const timers = program.timers
    .filter(({ clock }) => kept.has(clock))
    .map((timer) => {
      const presets = valuesOf(timer.preset);
      for (const value of presets ?? [])
        constants.push({ form: "constant", type: TIME, value, location: timer.location });
      return { ...timer, longestPreset: Math.max(...(presets ?? [Infinity])) };
    });
  keepFailures(program, needs, kept, inputs);
  const body = pruned(program.body, kept);
  const { written } = slotsUsed(body);
  const live = readBeforeAssigned(body, targets);
  // Between scans the clock of each running timer advances, which reads both slots.
  for (const { running, clock } of timers) live.add(running).add(clock);
  return {
    slots,
    memory: slots.filter((slot) => live.has(slot) && written.has(slot) && !inputs.has(slot)),
    body,
    timers,
    timeConstants: constants.filter(({ type, value }) => type.kind === "time" && value !== 0),
  };
}
