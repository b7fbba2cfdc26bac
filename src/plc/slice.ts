/** The slice of a program: the slots and statements that some of its variables depend on. */
import { TIME } from "./data-types.js";
import { operate } from "./operators.js";
import type { PlcAssignment, PlcConstant, PlcExpression, PlcProgram, PlcStatement, PlcTimer } from "./program.js";

/** A timer that counts. */
export interface SlicedTimer extends PlcTimer {
  /** No preset is longer, so the clock may stop here. It is infinite if the preset is computed from what varies. */
  readonly longestPreset: number;
}

export interface PlcSlice {
  /** The slots that count, in rising order: the targets, and all that they depend on. */
  readonly slots: readonly number[];
  /**
   * The slots that count and carry a value from one cycle to the next, in rising order. The next cycle depends on
   * these and the inputs alone. Each other slot that counts is never assigned, or is assigned before it is read.
   */
  readonly memory: readonly number[];
  /** The statements that bear on the slots that count. */
  readonly body: readonly PlcStatement[];
  readonly timers: readonly SlicedTimer[];
  /** The TIME constants that count, without zeros: those in `body`, and initial values. */
  readonly timeConstants: readonly PlcConstant[];
}

/** Calls `visit` on an expression and on each of its parts. */
export function visitTerms(node: PlcExpression, visit: (node: PlcExpression) => void): void {
  visit(node);
  if (node.form === "element") visitTerms(node.index, visit);
  if (node.form === "operation") for (const operand of node.operands) visitTerms(operand, visit);
}

/** The slots that this node may stand for, without those of its parts. */
export function accessedSlots(node: PlcExpression): readonly number[] {
  return node.form === "slot" ? [node.slot] : node.form === "element" ? node.slots : [];
}

/** Every statement, at any depth, in the order of the text. */
export function allStatements(body: readonly PlcStatement[], found: PlcStatement[] = []): PlcStatement[] {
  for (const statement of body) {
    found.push(statement);
    if (statement.form === "if") {
      for (const branch of statement.branches) allStatements(branch.body, found);
      allStatements(statement.otherwise, found);
    } else if ("body" in statement) allStatements(statement.body, found);
  }
  return found;
}

/** The expressions that a statement itself evaluates. */
export function evaluatedBy(statement: PlcStatement): PlcExpression[] {
  if (statement.form === "if") return statement.branches.map(({ condition }) => condition);
  if (statement.form !== "assign") return [];
  return statement.target.form === "element" ? [statement.target.index, statement.value] : [statement.value];
}

/** What must be kept for the sake of something else: a slot, or a statement, or a branch's condition. */
type Dependency = number | PlcStatement | PlcExpression;

/** For each slot, statement and condition, what it directly depends on. */
function dependencies({ body, timers }: PlcProgram): Map<Dependency, Dependency[]> {
  const needs = new Map<Dependency, Dependency[]>();
  const add = (node: Dependency, need: Dependency | undefined): void => {
    if (need !== undefined && !needs.get(node)?.push(need)) needs.set(node, [need]);
  };
  const addReads = (node: Dependency, expression: PlcExpression): void =>
    visitTerms(expression, (term) => {
      for (const slot of accessedSlots(term)) add(node, slot);
    });
  const blocks = new Map<number, PlcStatement>();
  function walk(statements: readonly PlcStatement[], parent?: Dependency): void {
    for (const statement of statements) {
      add(statement, parent);
      if (statement.form === "assign") {
        for (const slot of accessedSlots(statement.target)) add(slot, statement);
        for (const expression of evaluatedBy(statement)) addReads(statement, expression);
      } else if (statement.form === "if") {
        let before: Dependency = statement;
        for (const branch of statement.branches) {
          // An expression may be shared by several statements, so a copy stands for this branch.
          const test = { ...branch.condition };
          add(test, before);
          addReads(test, test);
          walk(branch.body, test);
          before = test;
        }
        walk(statement.otherwise, before);
      } else if (statement.form === "exit") add(blocks.get(statement.label) as PlcStatement, statement);
      else {
        blocks.set(statement.label, statement);
        walk(statement.body, statement);
      }
    }
  }
  walk(body);
  for (const { clock, running } of timers) add(clock, running);
  return needs;
}

function closure(needs: ReadonlyMap<Dependency, Dependency[]>, roots: readonly Dependency[]): Set<Dependency> {
  const kept = new Set(roots);
  for (const node of kept) for (const need of needs.get(node) ?? []) kept.add(need);
  return kept;
}

function pruned(body: readonly PlcStatement[], kept: ReadonlySet<Dependency>): PlcStatement[] {
  return body.flatMap((statement): PlcStatement[] => {
    if (!kept.has(statement)) return [];
    if (statement.form === "assign" || statement.form === "exit") return [statement];
    if (statement.form !== "if") return [{ ...statement, body: pruned(statement.body, kept) }];
    const branches = statement.branches.map((branch) => ({ ...branch, body: pruned(branch.body, kept) }));
    const otherwise = pruned(statement.otherwise, kept);
    while (otherwise.length === 0 && branches.at(-1)?.body.length === 0) branches.pop();
    return [{ form: "if", branches, otherwise }];
  });
}

/** The slots whose value before a cycle may be read in it, or may still be that of a target after it. */
function readBeforeAssigned(body: readonly PlcStatement[], targets: readonly number[]): Set<number> {
  const live = new Set<number>();
  const assigned = new Set<number>();
  const read = (expression: PlcExpression): void =>
    visitTerms(expression, (term) => {
      for (const slot of accessedSlots(term)) if (!assigned.has(slot)) live.add(slot);
    });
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
      evaluatedBy(statement).forEach(read);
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
  walk(body, () => {
    for (const slot of targets) if (!assigned.has(slot)) live.add(slot);
  });
  return live;
}

const MOST_PRESETS = 256;

/** The values that a slot can hold, if they come from constants alone and are few. */
function possibleValues(
  { slots }: PlcProgram,
  writers: ReadonlyMap<number, PlcAssignment[]>,
  inputs: ReadonlySet<number>,
): (slot: number) => readonly number[] | undefined {
  const known = new Map<number, readonly number[] | undefined>();
  const union = (lists: (readonly number[] | undefined)[]): number[] | undefined => {
    const all = lists.includes(undefined) ? undefined : [...new Set(lists.flatMap((list) => list ?? []))];
    return all && all.length <= MOST_PRESETS ? all : undefined;
  };
  function ofTerm(node: PlcExpression): readonly number[] | undefined {
    if (node.form === "constant") return [node.value];
    if (node.form !== "operation") return union(accessedSlots(node).map(ofSlot));
    if (node.operator === "select") return union(node.operands.slice(1).map(ofTerm));
    if (node.type.kind === "bool") return [0, 1];
    const [as, bs] = [ofTerm(node.operands[0]), node.operands.length > 1 ? ofTerm(node.operands[1]) : [0]];
    if (!as || !bs || node.operands.length > 2) return undefined;
    try {
      return union(as.map((a) => bs.map((b) => operate(node, a, b))));
    } catch {
      return undefined;
    }
  }
  function ofSlot(slot: number): readonly number[] | undefined {
    if (!known.has(slot)) {
      // A slot that depends on itself finds this entry, and so has no bound.
      known.set(slot, undefined);
      const assigned = inputs.has(slot) ? [undefined] : (writers.get(slot) ?? []).map(({ value }) => ofTerm(value));
      known.set(slot, union([[slots[slot].initial], ...assigned]));
    }
    return known.get(slot);
  }
  return ofSlot;
}

/**
 * What the `targets` depend on. `inputs` are the slots that are set before each cycle. The cost is linear in the size
 * of the program, where an access to an array counts as much as the array.
 */
export function sliceProgram(program: PlcProgram, targets: readonly number[], inputs: ReadonlySet<number>): PlcSlice {
  const kept = closure(dependencies(program), targets);
  const body = pruned(program.body, kept);
  const slots = [...kept].filter((node) => typeof node === "number").sort((a, b) => a - b);
  const timeConstants = slots
    .map((slot) => program.slots[slot])
    .map(({ type, initial, place }): PlcConstant => ({ form: "constant", type, value: initial, place }));
  const writers = new Map<number, PlcAssignment[]>();
  for (const statement of allStatements(body)) {
    for (const expression of evaluatedBy(statement))
      visitTerms(expression, (term) => term.form === "constant" && timeConstants.push(term));
    if (statement.form !== "assign") continue;
    for (const slot of accessedSlots(statement.target))
      if (!writers.get(slot)?.push(statement)) writers.set(slot, [statement]);
  }
  const timers = program.timers.filter(({ clock }) => kept.has(clock));
  // Time passes between cycles, and reads whether a timer runs.
  const live = readBeforeAssigned(body, targets);
  for (const { running, clock } of timers) live.add(running).add(clock);
  const valuesOf = possibleValues(program, writers, new Set([...inputs, ...timers.map(({ clock }) => clock)]));
  return {
    slots,
    memory: slots.filter((slot) => live.has(slot) && writers.has(slot) && !inputs.has(slot)),
    body,
    timers: timers.map((timer) => ({ ...timer, longestPreset: Math.max(...(valuesOf(timer.preset) ?? [Infinity])) })),
    timeConstants: timeConstants.filter(({ type, value }) => type.name === TIME.name && value !== 0),
  };
}
