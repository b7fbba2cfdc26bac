/** The built-in instructions that Feint runs, but for those that lead to other rungs or routines. */

import { range } from "../../base/arrays.js";
import type { InputError } from "../../base/errors.js";
import { BOOL, DINT } from "../../plc/data-types.js";
import type { PlcOperator } from "../../plc/program.js";
import type { AstExpression, TypedTerm } from "../../plc/syntax/tree.js";
import { CannotRun } from "./code.js";
import { copyBytes, fill, move } from "./copies.js";
import {
  applied,
  arithmeticOf,
  bitwise,
  comparisonOf,
  evaluated,
  FUNCTION_NAMES,
  fixedValue,
  type PendingTerm,
  termOf,
  zeroFilled,
} from "./expressions.js";
import type { Operands } from "./operands.js";
import type { TagOperand } from "./paths.js";
import type { TagPart } from "./tag-part.js";
import type { TimerKind } from "./timers.js";
import {
  and,
  any,
  bitField,
  compared,
  constantIn,
  constantValue,
  FALSE,
  not,
  operation,
  select,
  shiftedLeft,
  TRUE,
} from "./values.js";

/** An instruction as it is written, in a rung or in Structured Text. */
export class InstructionCall {
  /** `given` has nothing for an operand that is `?` or is left out, and an error for one that is no expression. */
  constructor(
    readonly name: string,
    readonly given: readonly (AstExpression | InputError | undefined)[],
    private readonly operands: Operands,
    /** The text of its operands, if it is on a rung. */
    readonly texts?: readonly string[],
  ) {}

  expression(at: number): AstExpression {
    const given = this.given[at];
    if (given instanceof Error) throw given;
    if (!given) throw this.operands.code.error(`operand ${at + 1} of ${this.name} is missing`);
    return given;
  }

  tag(at: number): TagOperand {
    return this.operands.at(this.expression(at));
  }

  bit(at: number): TagOperand {
    return this.operands.bit(this.expression(at));
  }

  term(at: number): PendingTerm {
    return termOf(this.operands, this.expression(at));
  }

  integer(at: number): TypedTerm {
    return evaluated(this.operands, this.expression(at), DINT);
  }
}

/** Emits what an instruction does. `rung` is the state of the rung before it. */
type Emit<Result = void> = (operands: Operands, call: InstructionCall, rung: TypedTerm) => Result;

/** An instruction that changes nothing. `count` is its number of operands. */
interface Condition {
  readonly count: number;
  readonly test: (operands: Operands, call: InstructionCall) => TypedTerm;
}

/** One that runs on a true rung or a false one. `run` gives the state of the rung, if it changes that. */
interface Output {
  readonly count: number;
  readonly run: Emit<TypedTerm | undefined>;
  /** The positions of the operands that it writes. */
  readonly writes: readonly number[];
}

export type Instruction = Condition | Output;

const condition = (count: number, test: Condition["test"]): Instruction => ({ count, test });

/** An instruction that hands the rung's state on unchanged. */
function output(count: number, writes: number[], work: Emit): Instruction {
  return { count, writes, run: (operands, call, rung) => void work(operands, call, rung) };
}

/** One that does nothing on a false rung. */
const action = (count: number, written: number, work: Emit): Instruction =>
  output(count, [written], (operands, call, rung) => operands.code.when(rung, () => work(operands, call, rung)));

/** One that stores what it computes from its other operands in its last. */
const computing = (sources: number, compute: (operands: Operands, terms: PendingTerm[]) => PendingTerm): Instruction =>
  action(sources + 1, sources, (operands, call) => {
    const terms = range(sources).map((at) => call.term(at));
    const result = compute(operands, terms);
    operands.assign(call.tag(sources), result);
  });

const comparing = (operator: PlcOperator): Instruction =>
  condition(2, (operands, call) => comparisonOf(operands, operator, call.term(0), call.term(1)));
const summing = (operator: PlcOperator, sources = 2): Instruction =>
  computing(sources, (operands, terms) => arithmeticOf(operands, operator, terms, true));
const wordLogic = (operator: PlcOperator, sources = 2): Instruction =>
  computing(sources, (_, terms) => bitwise(operator, terms));

function contact(operands: Operands, call: InstructionCall): TypedTerm {
  const term = termOf(operands, call.expression(0), BOOL);
  // This refuses an operand that is no BOOL.
  if (term.type !== BOOL) call.bit(0);
  return term.computedIn(BOOL);
}

const latch = (value: TypedTerm): Instruction => action(1, 0, (operands, call) => operands.write(call.bit(0), value));

/** Whether the rung has just risen, or fallen. The first operand stores its last state. Prescan gives no edge. */
function edge(operands: Operands, call: InstructionCall, rung: TypedTerm, isRising: boolean): TypedTerm {
  const storage = operands.pinned(call.bit(0));
  if (operands.memory.isPrescan) {
    operands.write(storage, isRising ? TRUE : FALSE);
    return FALSE;
  }
  const was = operands.read(storage);
  const pulse = operands.code.snapshot(isRising ? and(rung, not(was)) : and(not(rung), was));
  operands.write(storage, rung);
  return pulse;
}

const oneShot = (isRising: boolean): Instruction =>
  output(2, [0, 1], (operands, call, rung) => {
    const pulse = edge(operands, call, rung, isRising);
    operands.write(call.bit(1), pulse);
  });

/** OSRI and OSFI, the one-shots of Structured Text. Their first run makes no edge. */
const oneShotBlock = (isRising: boolean): Instruction =>
  output(1, [0], (operands, call, rung) =>
    operands.withStructure(call.expression(0), ["FBD_ONESHOT"], (block) => {
      const { code, memory } = operands;
      const [input, pulse, previous] = ["INPUTBIT", "OUTPUTBIT", "(PREVIOUS)"].map((key) => block.at(key));
      if (memory.isPrescan) memory.write(previous, isRising ? TRUE : FALSE);
      code.when(rung, () => {
        const [now, was] = [memory.read(input), memory.read(previous)];
        memory.write(pulse, isRising ? and(now, not(was)) : and(not(now), was));
        memory.write(previous, now);
      });
    }),
  );

/** Studio 5000 writes `?` for a preset and an accumulator, and keeps them in the tag. Other tools write numbers. */
function withPreset(operands: Operands, call: InstructionCall, part: TagPart, work: () => void): void {
  let differs = false;
  for (const [at, key] of ["PRE", "ACC"].entries()) {
    const [given, member] = [call.given[at + 1], part.at(key)];
    if (!given) continue;
    if (given instanceof Error || given.form !== "literal" || given.value !== (given.value | 0))
      throw operands.code.error(`the ${key} of ${call.name} must be "?" or a DINT`);
    const saved = member.savedNumber();
    if (key === "PRE") differs = saved !== undefined && saved !== given.value;
    if ((key === "PRE" || saved === undefined) && !operands.memory.starts.has(member))
      operands.memory.starts.set(member, given.value);
  }
  operands.code.unconfirmed(differs && "logix-written-preset", work);
}

/** A timer or a counter of ladder, whose operands are a structure of `type`, its preset and its accumulator. */
const presetting = (type: string, work: (operands: Operands, part: TagPart, rung: TypedTerm) => void): Instruction =>
  output(3, [0], (operands, call, rung) =>
    operands.withStructure(call.expression(0), [type], (part) =>
      withPreset(operands, call, part, () => work(operands, part, rung)),
    ),
  );

const timer = (kind: TimerKind): Instruction =>
  presetting("TIMER", ({ translation }, part, rung) => translation.timers.run(part, kind, rung));

const timerBlock = (kind: TimerKind): Instruction =>
  action(1, 0, (operands, call) =>
    operands.withStructure(call.expression(0), ["FBD_TIMER"], (part) =>
      operands.translation.timers.runBlock(part, kind),
    ),
  );

function count({ code, memory }: Operands, counter: TagPart, step: number, rung: TypedTerm): void {
  const [was, acc, pre, done] = [step > 0 ? "CU" : "CD", "ACC", "PRE", "DN"].map((key) => counter.at(key));
  if (memory.isPrescan) {
    memory.write(was, TRUE);
    return;
  }
  const [passed, undone] = (step > 0 ? ["OV", "UN"] : ["UN", "OV"]).map((key) => counter.at(key));
  code.when(and(rung, not(memory.read(was))), () => {
    code.when(compared("eq", memory.read(acc), step > 0 ? DINT.max : DINT.min), () => {
      memory.write(passed, not(memory.read(undone)));
      memory.write(undone, FALSE);
    });
    memory.write(acc, operation("add", DINT, memory.read(acc), constantValue(step)));
  });
  memory.write(was, rung);
  const [savedCount, savedPreset, savedDone] = [acc, pre, done].map((part) => memory.start(part));
  const mayBeStale = acc.isAssigned || pre.isAssigned || savedCount >= savedPreset !== (savedDone === 1);
  code.unconfirmed(mayBeStale && "logix-counter-done", () =>
    code.when(rung, () => memory.write(done, compared("ge", memory.read(acc), memory.read(pre)))),
  );
}

const counter = (step: number): Instruction =>
  presetting("COUNTER", (operands, part, rung) => count(operands, part, step, rung));

function reset(operands: Operands, call: InstructionCall): void {
  operands.withStructure(call.expression(0), ["TIMER", "COUNTER", "CONTROL"], (part) => {
    const { type } = part;
    if (type.name === "TIMER") operands.translation.timers.reset(part);
    else if (type.form === "structure")
      for (const { packed, name } of type.members.values())
        if (packed || name === "ACC" || name === "POS")
          operands.memory.write(part.at(name), packed ? FALSE : constantValue(0));
  });
}

function withinLimits(operands: Operands, call: InstructionCall): TypedTerm {
  const [low, test, high] = [0, 1, 2].map((at) => call.term(at));
  const [above, below] = [comparisonOf(operands, "ge", test, low), comparisonOf(operands, "le", test, high)];
  const value = select(comparisonOf(operands, "le", low, high), and(above, below), any([above, below]));
  if (fixedValue(low) === undefined || fixedValue(low) !== fixedValue(high)) return value;
  return operands.code.doubtful("logix-equal-limits", value);
}

const word = (call: InstructionCall, at: number): TypedTerm => zeroFilled(call.term(at), DINT);
const masked = (value: TypedTerm, mask: TypedTerm): TypedTerm => operation("and", DINT, value, mask);

/** Stores the bits of `value` that a mask lets through in the operand at `at`, and keeps its others. */
function merge(operands: Operands, call: InstructionCall, at: number, value: TypedTerm, mask: TypedTerm): void {
  const kept = masked(word(call, at), operation("not", DINT, mask));
  operands.write(call.tag(at), operation("or", DINT, kept, masked(value, mask)));
}

function distributeBits(operands: Operands, call: InstructionCall): void {
  const [from, to, length] = [1, 3, 4].map((at) => constantIn(call.integer(at)) ?? -1);
  if ([from, to, length - 1].some((bit) => bit < 0 || bit > 31)) throw new CannotRun("bits beyond a DINT");
  const field = shiftedLeft(bitField(word(call, 0), from, Math.min(length, 32 - from)), to);
  merge(operands, call, 2, field, shiftedLeft(bitField(constantValue(-1), 0, length), to));
}

function size(operands: Operands, call: InstructionCall): void {
  const [part] = call.tag(0).parts;
  const { type } = part.type.form === "array" ? part : (part.parent ?? part);
  const length = type.form === "array" ? type.dimensions[constantIn(call.integer(1)) ?? -1] : undefined;
  if (length === undefined) throw new CannotRun("the size of what is no array");
  operands.write(call.tag(2), constantValue(length));
}

/** Whether a comparison and AND, OR or XOR stand within the same brackets. */
function mixesLogic(text: string): boolean {
  const open = [new Set<string>()];
  for (const [mark] of text.matchAll(/[()<=>]|\b(?:AND|X?OR)\b/gi)) {
    if (mark === "(") open.push(new Set());
    else if (mark === ")") open.pop();
    else if (open.at(-1)?.add(mark.length === 1 ? "comparison" : "logic").size === 2) return true;
  }
  return false;
}

/** The names in one key are synonyms (version 36 renamed several), or instructions that Feint runs alike. */
const NAMED: Readonly<Record<string, Instruction>> = {
  XIC: condition(1, contact),
  XIO: condition(1, (operands, call) => not(contact(operands, call))),
  AFI: condition(0, () => FALSE),
  "NOP UID UIE": output(0, [], () => undefined),
  OTE: output(1, [0], (operands, call, rung) => operands.write(call.bit(0), rung)),
  OTL: latch(TRUE),
  OTU: latch(FALSE),
  ONS: { count: 1, writes: [0], run: (operands, call, rung) => edge(operands, call, rung, true) },
  OSR: oneShot(true),
  OSF: oneShot(false),
  OSRI: oneShotBlock(true),
  OSFI: oneShotBlock(false),
  TON: timer("TON"),
  TOF: timer("TOF"),
  RTO: timer("RTO"),
  TONR: timerBlock("TON"),
  TOFR: timerBlock("TOF"),
  RTOR: timerBlock("RTO"),
  CTU: counter(1),
  CTD: counter(-1),
  RES: action(1, 0, reset),
  "EQU EQ": comparing("eq"),
  "NEQ NE": comparing("ne"),
  "LES LT": comparing("lt"),
  "LEQ LE": comparing("le"),
  "GRT GT": comparing("gt"),
  "GEQ GE": comparing("ge"),
  "LIM LIMIT": condition(3, withinLimits),
  MEQ: condition(3, (_, call) =>
    compared("eq", masked(word(call, 0), word(call, 1)), masked(word(call, 2), word(call, 1))),
  ),
  CMP: condition(1, (operands, call) => {
    const value = evaluated(operands, call.expression(0), BOOL);
    return mixesLogic(call.texts?.[0] ?? "") ? operands.code.doubtful("logix-precedence", value) : value;
  }),
  "MOV MOVE": action(2, 1, (operands, call) => move(operands, call.expression(0), call.tag(1))),
  CPT: action(2, 0, (operands, call) => move(operands, call.expression(1), call.tag(0))),
  CLR: action(1, 0, (operands, call) => operands.write(call.tag(0), constantValue(0))),
  MVM: action(3, 2, (operands, call) => merge(operands, call, 2, word(call, 0), word(call, 1))),
  BTD: action(5, 2, distributeBits),
  ADD: summing("add"),
  SUB: summing("sub"),
  MUL: summing("mul"),
  DIV: summing("div"),
  MOD: summing("mod"),
  "XPY EXPT": summing("pow"),
  NEG: summing("neg", 1),
  AND: wordLogic("and"),
  OR: wordLogic("or"),
  XOR: wordLogic("xor"),
  NOT: wordLogic("not", 1),
  ...Object.fromEntries(
    FUNCTION_NAMES.map((name) => [name, computing(1, (operands, [term]) => applied(operands, name, term))]),
  ),
  "COP CPS": action(3, 1, (operands, call) => copyBytes(operands, call.tag(0), call.tag(1), call.integer(2))),
  FLL: action(3, 1, (operands, call) => fill(operands, call.term(0), call.tag(1), call.integer(2))),
  SIZE: action(3, 2, size),
};

export const INSTRUCTIONS: ReadonlyMap<string, Instruction> = new Map(
  Object.entries(NAMED).flatMap(([names, instruction]) => names.split(" ").map((name) => [name, instruction] as const)),
);
